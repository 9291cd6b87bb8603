import fc from "fast-check";
import { expect } from "vitest";
import { type Run, scenario } from "../scenario.js";

const issue = { repo: "acme/widget", issue_number: 1 };
const TAG = "<!-- hubwright:v1 coverage -->";

export default scenario({
  name: "issues.upsertComment",
  input: fc.record({ copies: fc.nat(2), isSameText: fc.boolean() }),
  async start(fake, { copies, isSameText }) {
    fake.addRepo(issue.repo).addIssue({ title: "It squeaks" });
    const { issues } = fake.client();
    const quoting = await issues.createComment({ ...issue, body: `<!-- hubwright:v1 notes -->\nSee:\n${TAG}` });
    for (let copy = 0; copy < copies; copy++) await issues.createComment({ ...issue, body: `${TAG}\nOld` });
    const texts = { A: "93%", B: isSameText ? "93%" : "94%", C: `Summary\n${TAG}` };
    let hasExisted = copies > 0;

    async function look({ github }: Run) {
      const all = await github.issues.listComments(issue).all();
      const starting = (tag: string) => all.filter(({ body }) => body?.startsWith(tag)).map(({ body }) => body);
      return { all, coverage: starting(TAG), summary: starting("<!-- hubwright:v1 summary -->") };
    }
    return {
      jobs: {
        A: (github) => github.issues.upsertComment({ ...issue, marker: "coverage", body: texts.A }),
        B: (github) => github.issues.upsertComment({ ...issue, marker: "coverage", body: texts.B }),
        C: (github) => github.issues.upsertComment({ ...issue, marker: "summary", body: texts.C }),
      },
      async afterWrite(run) {
        const { all, coverage } = await look(run);
        expect(all[0], "the comment of another marker").toMatchObject({ id: quoting.id, body: quoting.body });
        if (hasExisted) expect(coverage, "the copies of a comment that has existed").not.toEqual([]);
        hasExisted = coverage.length > 0;
      },
      afterSuccess: ({ name, result }) =>
        expect(result.body, "the comment that it gives").toContain(`\n${texts[name]}`),
      async afterRace(run) {
        if (run.faults.length === 0) {
          expect((await look(run)).coverage, "the copies after a race with no fault").toHaveLength(1);
        }
      },
      async afterRerun(run) {
        const { coverage, summary } = await look(run);
        expect([coverage.length, summary.length], "the copies of each marker's comment").toEqual([1, 1]);
        expect([`${TAG}\n${texts.A}`, `${TAG}\n${texts.B}`], "the texts that were asked for").toContain(coverage[0]);
      },
    };
  },
});
