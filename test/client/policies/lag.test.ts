// The refusals that GitHub gives for a moment after a write.
import { type Client, ConflictError, GraphQLError } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { failureOf, json, R, repo, runOut, scripted, useFakeClock } from "../../support/scripted.js";

const SHA = "a".repeat(40);
const BASE = "Base branch was modified. Review and try the merge again.";
const node = (id: string) => `Could not resolve to a node with the global id of '${id}'.`;
const invalid = (message: string) => () =>
  json(422, { message: "Validation Failed", errors: [{ resource: "Label", code: "unprocessable", message }] });
const refusal = (status: number, message: string) => () => json(status, { message });
const inGraphql =
  (message: string, data: object = { a: null }, path = ["a"]) =>
  () =>
    json(200, { data, errors: [{ type: "NOT_FOUND", path, message }] });

const ADD = "mutation ($id: ID!) { a: addComment(input: { subjectId: $id }) { clientMutationId } }";
const MERGE = "mutation ($sha: GitObjectID) { a: mergePullRequest(input: { expectedHeadOid: $sha }) { actor } }";
const addLabels = (github: Client, options = {}) =>
  github.issues.addLabels({ repo, issue_number: 1, labels: ["bug"] }, options);
const comment = (github: Client) => github.issues.createComment({ repo, issue_number: 1, body: "Hi" });
const merge = (github: Client) => github.pulls.merge({ repo, pull_number: 1, sha: SHA });
const mutate = (github: Client) => github.graphql(ADD, { id: "PR_1" });
type Row = [string, (github: Client) => Promise<unknown>, () => Response];

describe("a refusal just after a write", () => {
  beforeEach(useFakeClock);

  test.each<Row>([
    ["labels on a new pull request", addLabels, invalid(node("PR_1"))],
    ["a comment on a new issue", comment, invalid(node("I_1"))],
    [
      "reviewers by fetch",
      (github) => github.fetch(`${R}/pulls/1/requested_reviewers`, { method: "POST" }),
      invalid(node("PR_1")),
    ],
    ["a merge", merge, refusal(405, BASE)],
    ["a merge that names no head", (github) => github.pulls.merge({ repo, pull_number: 1 }), refusal(405, BASE)],
    ["a mutation of a new node", mutate, inGraphql(node("PR_1"))],
    ["a mutation that merges a given head", (github) => github.graphql(MERGE, { sha: SHA }), inGraphql(BASE)],
    [
      "a change of a new repository",
      (github) => github.repos.update({ repo, private: true }),
      refusal(422, "Failed to update visibility. A previous repository operation is still in progress."),
    ],
    [
      "the deletion of a new repository",
      (github) => github.repos.delete(repo),
      refusal(403, "Repository cannot be deleted until it is done being created on disk."),
    ],
  ])("is retried for %s", async (_, call, refuse) => {
    const allowWrite = vi.fn(() => true);
    const onRetry = vi.fn();
    const { github, sent } = scripted((_, count) => (count < 3 ? refuse() : json(200, { data: {} })), {
      validation: "off",
      allowWrite,
      hooks: { onRetry },
    });
    await runOut(call(github));
    expect([sent.length, onRetry.mock.calls.length, allowWrite.mock.calls.length]).toEqual([3, 2, 1]);
    expect(sent[2]?.body).toBe(sent[0]?.body);
  });

  test.each<Row>([
    ["a 404", addLabels, refusal(404, "Not Found")],
    ["another 422", addLabels, invalid("Label does not exist")],
    [
      "a new issue, which may have been made",
      (github) => github.issues.create({ repo, title: "a" }),
      invalid(node("I_1")),
    ],
    ["a comment that is itself the node", comment, invalid(node("IC_1"))],
    ["a merge whose head has moved", merge, refusal(409, "Head branch was modified. Review and try the merge again.")],
    ["a merge with a conflict", merge, refusal(405, "Pull Request is not mergeable")],
    ["a query", (github) => github.graphql('{ a: node(id: "PR_1") { id } }'), inGraphql(node("PR_1"))],
    ["a mutation of which a part ran", mutate, inGraphql(node("PR_1"), { a: null, b: { clientMutationId: null } })],
    ["a mutation whose result has the error", mutate, inGraphql(node("PR_1"), { a: null }, ["a", "subject"])],
    ["a mutation that does not name the node", mutate, inGraphql(node("I_2"))],
    ["a call with retry: false", (github) => addLabels(github, { retry: false }), invalid(node("PR_1"))],
    [
      "a call whose shouldRetry says no",
      (github) => addLabels(github, { retry: { shouldRetry: () => false } }),
      invalid(node("PR_1")),
    ],
  ])("is not assumed for %s", async (_, call, refuse) => {
    const { github, sent } = scripted(refuse);
    await runOut(failureOf(call(github)));
    expect(sent).toHaveLength(1);
  });

  test("that lasts is thrown as it came, within 3.5 seconds", async () => {
    const { github, times } = scripted(inGraphql(node("PR_1")));
    const error = await runOut(failureOf(mutate(github)));
    expect(error).toBeInstanceOf(GraphQLError);
    expect(error).toMatchObject({ data: { a: null }, outcomeUnknown: false });
    expect(times()).toHaveLength(4);
    expect(times()[3]).toBeLessThanOrEqual(3500);
  });
});

describe("on the fake", () => {
  async function openPull() {
    const fake = new FakeGitHub();
    fake.addRepo(repo);
    const github = fake.client();
    const push = (text: string) =>
      github.repos.commitFiles({ repo, branch: "topic", from: "main", message: text, files: { "a.txt": text } });
    await push("reviewed");
    const pull = await github.pulls.upsert({ repo, head: "topic", base: "main", title: "Topic" });
    return { fake, github, push, pull, at: { repo, pull_number: pull.number } };
  }

  test("a new pull request is labelled and merged", async () => {
    const { fake, github, at } = await openPull();
    fake.fail("issues.addLabels", "unresolved-node");
    fake.fail("pulls.merge", "base-modified", { times: 2 });
    const before = fake.requests.length;
    expect(await addLabels(github)).toMatchObject([{ name: "bug" }]);
    expect(await github.pulls.merge({ ...at, merge_method: "squash" })).toMatchObject({ merged: true });
    expect(fake.requests.slice(before).map(({ status }) => status)).toEqual([422, 200, 405, 405, 200]);
    expect(fake.requests.at(-1)?.body).toEqual({ merge_method: "squash" });
  });

  test("a commit that is pushed while a merge of a given head waits is not merged", async () => {
    const { fake, push, pull, at } = await openPull();
    fake.fail("pulls.merge", "base-modified");
    let merges = 0;
    const fetch = async (url: string, init: RequestInit) => {
      if (init.method === "PUT" && ++merges === 2) await push("not reviewed");
      return fake.fetch(url, init);
    };
    const merging = fake.client({ fetch }).pulls.merge({ ...at, sha: pull.head.sha });
    expect(await failureOf(merging)).toBeInstanceOf(ConflictError);
  });
});
