import { expect, test } from "vitest";
import { fakeGitHub, hubwright, inWorkflow, tempFile } from "./process.js";

const repo = "acme/widget";

test("each marker keeps one comment", async () => {
  const { url, seed, client } = await fakeGitHub();
  seed.addIssue();
  // As a release has stored it.
  seed.addComment({ issue_number: 1, body: "<!-- hubwright:v1 default -->\nOld" });
  const args = ["comment", "-R", repo, "--number", "#1"];
  const edited = await hubwright(url, [...args, "--body-file", "-"], { input: "New" });
  const file = tempFile("coverage.md", Buffer.from("\ufeffGröße: 90%", "utf16le"));
  await hubwright(url, [...args, "--marker", "coverage", "--body-file", file]);
  const comments = await client.issues.listComments({ repo, issue_number: 1 }).all();
  expect(comments.map(({ body }) => body)).toEqual([
    "<!-- hubwright:v1 default -->\nNew",
    "<!-- hubwright:v1 coverage -->\nGröße: 90%",
  ]);
  expect(edited).toMatchObject({
    code: 0,
    stdout: `${url}/${repo}/issues/1#issuecomment-${comments[0]?.id}\n`,
    stderr: "",
  });
});

const pullInto = (id: number, number: number) => ({ number, base: { repo: { id } } });

test.each([
  ["pull_request", { pull_request: { number: 2, head: null, title: 5 } }],
  ["issue_comment", { issue: { number: 2 } }],
  ["workflow_run", { repository: { id: 5 }, workflow_run: { pull_requests: [pullInto(6, 1), pullInto(5, 2)] } }],
])("a %s event gives the number", async (event, payload) => {
  const { url, seed, client } = await fakeGitHub();
  seed.addIssue();
  seed.addPullRequest();
  const { code } = await hubwright(url, ["comment", "--body", "Hi"], inWorkflow(event, payload));
  expect([code, await client.issues.listComments({ repo, issue_number: 2 }).all()]).toMatchObject([0, [{}]]);
});

test("an event file that cannot be read matters only if a default is needed", async () => {
  const { url, seed } = await fakeGitHub();
  seed.addIssue();
  const options = inWorkflow("issues", {}, { GITHUB_EVENT_PATH: tempFile("event.json", "{") });
  expect(await hubwright(url, ["comment", "--body", "Hi"], options)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("GITHUB_EVENT_PATH"),
  });
  expect((await hubwright(url, ["comment", "--body", "Hi", "--number", "1"], options)).code).toBe(0);
});

test.each([
  [["--body", "Hi", "-R", "acme/other"], "Give --number"],
  [["--body", "Hi", "--number", ""], "such as 12"],
  [["--body", " \n"], "is empty"],
  [[], "--body or --body-file"],
  [["--body", "Hi", "--marker", "a-->b"], "one line"],
])("%j is a usage error", async (args, message) => {
  const { url, fake } = await fakeGitHub();
  const { code, stderr } = await hubwright(url, ["comment", ...args], inWorkflow("issues", { issue: { number: 1 } }));
  expect([code, stderr, fake.requests]).toEqual([2, expect.stringContaining(message), []]);
});
