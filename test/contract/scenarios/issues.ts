import { expect } from "vitest";
import { each, refused } from "../../support/expectations.js";
import type { Scenarios } from "../sandbox.js";

export const issues: Scenarios = {
  async "an issue is made, changed and locked"({ github, repo, name, shows }) {
    const title = name("issue");
    const { data, headers } = await github.issues.create({ repo, title }).withResponse();
    expect(headers.get("location")).toBe(data.url);
    const at = { repo, issue_number: data.number };
    expect(await github.issues.update({ ...at, body: "Loud" })).toMatchObject({ title, body: "Loud", state: "open" });
    await github.issues.lock({ ...at, lock_reason: "resolved" });
    await shows(() => github.issues.get(at), { locked: true, active_lock_reason: "resolved" });
    await github.issues.unlock(at);
    await shows(() => github.issues.get(at), { locked: false });
  },

  async "close and reopen twice each leave one event"({ github, issue, shows }) {
    const at = await issue();
    for (const _ of [1, 2]) {
      const closed = await github.issues.close({ ...at, state_reason: "not_planned" });
      expect(closed).toMatchObject({ state: "closed", state_reason: "not_planned", closed_at: expect.any(String) });
    }
    for (const _ of [1, 2]) {
      expect(await github.issues.reopen(at)).toMatchObject({
        state: "open",
        state_reason: "reopened",
        closed_at: null,
      });
    }
    await shows(() => each(github.issues.listEvents(at), "event"), ["closed", "reopened"]);
  },

  async "reported: a repository's issues page by cursor, with no last page"({ github, repo, name, raw, shows }) {
    const label = name("label");
    const numbers: number[] = [];
    for (const _ of [1, 2, 3]) {
      numbers.unshift((await github.issues.create({ repo, title: name("issue"), labels: [label] })).number);
    }
    await shows(() => each(github.issues.list({ repo, labels: label, per_page: 2 }), "number"), numbers);
    const link = (await raw(`/issues?labels=${label}&per_page=2`)).headers.get("link");
    expect(link).toMatch(/after=[^>]*>; rel="next"/);
    expect(link).not.toContain('rel="last"');
  },

  async "a label is one thing in the repository and on its issues"({ github, repo, name, issue, shows }) {
    const at = await issue();
    const [bug, defect, ui, old] = [name("bug"), name("defect"), name("ui/ux é"), name("old")];
    const onIssue = async () => (await each(github.issues.listLabelsOnIssue(at), "name")).sort();
    await github.issues.createLabel({ repo, name: bug, color: "ff0000" });
    await refused(github.issues.createLabel({ repo, name: name("hash"), color: "#ff0000" }), 422, "color");
    await github.issues.addLabels({ ...at, labels: [bug.toUpperCase(), { name: ui }, old] });
    await github.issues.updateLabel({ repo, name: bug, new_name: defect });
    await github.issues.deleteLabel({ repo, name: old });
    await shows(onIssue, [defect, ui].sort());
    await shows(() => github.issues.getLabel({ repo, name: defect }), { color: "ff0000" });
    await github.issues.removeLabel({ ...at, name: ui });
    await refused(github.issues.removeLabel({ ...at, name: ui }), 404, "Label does not exist");
    expect(await github.issues.setLabels({ ...at, labels: [ui] })).toMatchObject([{ name: ui }]);
    await github.issues.removeAllLabels(at);
    await shows(onIssue, []);
    await shows(() => each(github.issues.listLabelsForRepo(repo), "name"), expect.arrayContaining([defect, ui]));
  },

  async "a milestone counts its issues, and leaves them when it is deleted"({ github, repo, name, issue, shows }) {
    const title = name("milestone");
    const { number } = await github.issues.createMilestone({ repo, title });
    await refused(github.issues.createMilestone({ repo, title }), 422, "already_exists");
    const [at, milestone] = [await issue(), { repo, milestone_number: number }];
    await github.issues.update({ ...at, milestone: number });
    await shows(() => each(github.issues.list({ repo, milestone: number }), "number"), [at.issue_number]);
    await github.issues.close(at);
    await shows(() => github.issues.getMilestone(milestone), { open_issues: 0, closed_issues: 1 });
    await github.issues.deleteMilestone(milestone);
    await shows(() => github.issues.get(at), { milestone: null });
  },

  async "comments are made, changed, paged and deleted"({ github, repo, issue, shows }) {
    const at = await issue();
    const { id: comment_id } = await github.issues.createComment({ ...at, body: "One" });
    await github.issues.createComment({ ...at, body: "Two" });
    await refused(github.issues.createComment({ ...at, body: "" }), 422, "cannot be blank");
    await github.issues.updateComment({ repo, comment_id, body: "Één" });
    await shows(() => github.issues.getComment({ repo, comment_id }), { body: "Één" });
    await shows(() => each(github.issues.listComments({ ...at, per_page: 1 }), "body"), ["Één", "Two"]);
    await github.issues.deleteComment({ repo, comment_id });
    await shows(() => github.issues.get(at), { comments: 1 });
  },

  async "a second reaction of one kind is the first one"({ github, issue, shows }) {
    const at = await issue();
    const react = () => github.reactions.createForIssue({ ...at, content: "heart" }).withResponse();
    const first = await react();
    expect([first.status, await react()]).toMatchObject([201, { status: 200, data: { id: first.data.id } }]);
    await shows(() => github.issues.get(at), { reactions: { total_count: 1, heart: 1 } });
    await github.reactions.deleteForIssue({ ...at, reaction_id: first.data.id });
    await shows(() => github.reactions.listForIssue(at).all(), []);
  },

  async "upsertComment twice keeps one comment for each marker"({ github, issue, shows }) {
    const at = await issue();
    const upsert = (marker: string, body: string) => github.issues.upsertComment({ ...at, marker, body });
    const first = await upsert("size", "One");
    const other = await upsert("coverage", "Other");
    expect([(await upsert("size", "One")).id, (await upsert("size", "Two")).id]).toEqual([first.id, first.id]);
    await shows(
      () => github.issues.listComments(at).all(),
      [{ id: first.id, body: expect.stringContaining("Two") }, { id: other.id }],
    );
  },

  async "upsertComment twice at once leaves one comment"({ github, issue, shows }) {
    const at = await issue();
    await Promise.all([1, 2].map(() => github.issues.upsertComment({ ...at, marker: "size", body: "Same" })));
    await shows(() => each(github.issues.listComments(at), "body"), [expect.stringContaining("Same")]);
  },
};
