import { inspect } from "node:util";
import { Client, type ClientOptions, type DriftEvent, ResponseValidationError } from "hubwright";
import * as models from "hubwright/models";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { type Mutant, mutate, seededRandom } from "../../scripts/replay/mutate.js";
import { example } from "../support/examples.js";

const repo = "acme/widget";
const issue = (fields: object = {}) => example("issues/get", fields);
const ruleset = (...rules: object[]) => example("repos/get-repo-ruleset", { rules });

/** A client that is always answered with `body`: text as it is, and anything else as JSON. */
function answering(body: unknown, options: ClientOptions = {}, status = 200) {
  const drift: DriftEvent[] = [];
  const sent: string[] = [];
  const github = new Client("secret-token", {
    fetch: async (input, init) => {
      sent.push(new Request(input, init).method);
      return new Response(typeof body === "string" ? body : JSON.stringify(body), { status });
    },
    hooks: { onDrift: (event) => drift.push(event) },
    ...options,
  });
  return { github, drift, sent };
}

type Read = (github: Client) => Promise<unknown>;
const getIssue: Read = (github) => github.issues.get({ repo, issue_number: 1 });
const listIssues: Read = async (github) => (await github.issues.list(repo).page(1)).data;
const listRuns: Read = async (github) => (await github.actions.listWorkflowRunsForRepo(repo).page(1)).data;
const listTimeline: Read = (github) => github.issues.listEventsForTimeline({ repo, issue_number: 1 }).all();
const getRuleset: Read = (github) => github.repos.getRepoRuleset({ repo, ruleset_id: 1 });
const getCommit: Read = (github) => github.git.getCommit({ repo, commit_sha: "abc" });
const runs = (fields: object) => ({ total_count: 1, workflow_runs: [example("actions/get-workflow-run", fields)] });

async function refusal(result: Promise<unknown>): Promise<ResponseValidationError> {
  const error = await result.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ResponseValidationError);
  return error as ResponseValidationError;
}

test.each(["standard", "strict", "off"] as const)("%s keeps unknown fields at any depth", async (validation) => {
  const body = issue({ mood: { calm: true }, user: { ...issue().user, pronouns: ["they"] } });
  const { github, drift } = answering(body, { validation });
  expect(await getIssue(github)).toEqual(body);
  expect(drift).toEqual([]);
});

describe.each<[string, Read, unknown, string, string]>([
  ["an unknown enum value", getIssue, issue({ state_reason: "moved" }), "state_reason", "unknown-value"],
  ["an unexpected null", getIssue, issue({ title: null }), "title", "unexpected-null"],
  ["a missing field", getIssue, issue({ locked: undefined }), "locked", "missing"],
  ["a missing id further in", getIssue, issue({ user: { ...issue().user, id: undefined } }), "user.id", "missing"],
  ["a null in an inner array", getIssue, issue({ assignees: [null] }), "assignees[0]", "unexpected-null"],
  ["drift in a list", listIssues, [issue(), issue({ title: null })], "[1].title", "unexpected-null"],
  ["drift in a wrapped list", listRuns, runs({ event: null }), "workflow_runs[0].event", "unexpected-null"],
  ["a null id where none is required", listTimeline, [{ event: "closed", id: null }], "[0].id", "unexpected-null"],
  ["a new kind of rule", getRuleset, ruleset({ type: "new", parameters: { a: 1 } }), "rules[0].type", "unknown-value"],
])("%s", (_, read, body, path, kind) => {
  test("is returned and reported by standard", async () => {
    const { github, drift } = answering(body);
    expect(await read(github)).toEqual(body);
    expect(drift).toMatchObject([{ path, kind }]);
  });

  test("is refused by strict", async () => {
    const { github, drift } = answering(body, { validation: "strict" });
    expect((await refusal(read(github))).issues).toMatchObject([{ path, kind }]);
    expect(drift).toEqual([]);
  });

  test("goes unseen with validation off", async () => {
    const { github, drift } = answering(body, { validation: "off" });
    expect(await read(github)).toEqual(body);
    expect(drift).toEqual([]);
  });
});

describe.each<[string, Read, unknown, string]>([
  ["a string for a number", getIssue, issue({ comments: "3" }), "comments"],
  ["a number for an enum", getIssue, issue({ state_reason: 3 }), "state_reason"],
  ["an array for an object", getIssue, issue({ user: [] }), "user"],
  ["a wrong type far in", getIssue, issue({ labels: [{ ...issue().labels[0], default: 0 }] }), "labels[0].default"],
  ["a wrong type in a map", (github) => github.repos.listLanguages(repo), { C: 1, Go: "2" }, "Go"],
  ["a wrong type in one kind of rule", getRuleset, ruleset({ type: "update", parameters: 1 }), "rules[0].parameters"],
  ["a wrong type beside drift", getIssue, issue({ title: null, comments: "3" }), "comments"],
  ["an array for the reply", getIssue, [issue()], ""],
  ["null for the reply", getIssue, null, ""],
  ["no id", getIssue, issue({ id: undefined }), "id"],
  ["a null number", getIssue, issue({ number: null }), "number"],
  ["no sha", getCommit, example("git/get-commit", { sha: undefined }), "sha"],
  ["an item without its id", listIssues, [issue(), issue({ id: undefined })], "[1].id"],
  ["a wrapped item without its id", listRuns, runs({ id: undefined }), "workflow_runs[0].id"],
  ["a null item", listIssues, [null], "[0]"],
  ["none of the required fields", getIssue, { message: "Hello" }, ""],
  ["an item with none of its required fields", listIssues, [{}], "[0]"],
])("%s", (_, read, body, path) => {
  test.each(["standard", "strict"] as const)("is refused by %s", async (validation) => {
    const error = await refusal(read(answering(body, { validation }).github));
    expect(error.paths[0]).toBe(path);
    expect(error.data).toEqual(body);
  });

  test("is returned with validation off", async () => {
    expect(await read(answering(body, { validation: "off" }).github)).toEqual(body);
  });
});

test.each(["standard", "strict", "off"] as const)("%s refuses what is not JSON", async (validation) => {
  const error = await refusal(getIssue(answering("<html>Sign in</html>", { validation }).github));
  expect(error).toMatchObject({ data: "<html>Sign in</html>", status: 200, paths: [""] });
});

test("a call's own mode comes before the client's", async () => {
  const body = issue({ title: null });
  const params = { repo, issue_number: 1 };
  await refusal(answering(body).github.issues.get(params, { validation: "strict" }));
  const { github } = answering(body, { validation: "strict" });
  expect(await github.issues.get(params, { validation: "standard" })).toEqual(body);
});

test("onDrift names the operation, and hears once of what a whole page shares", async () => {
  const { github, drift } = answering([1, 2, 3].map((id) => issue({ node_id: `I_${id}`, title: null })));
  expect(await github.issues.list(repo).all()).toHaveLength(3);
  expect(drift).toMatchObject([{ operation: "issues/list-for-repo", path: "[0].title", message: "is null" }]);
});

test("an integer above 2^53 is exact, and is drift unless its field is typed for it", async () => {
  const big = (body: object) => JSON.stringify(body).replace('"BIG"', "3800000000000000123");
  const anyIssue = answering(big(issue({ id: "BIG" })));
  expect(await getIssue(anyIssue.github)).toMatchObject({ id: 3800000000000000123n });
  expect(anyIssue.drift).toMatchObject([{ path: "id", kind: "big-integer" }]);

  const { github } = answering(big(example("apps/get-webhook-delivery", { id: "BIG" })), { validation: "strict" });
  expect((await github.apps.getWebhookDelivery({ delivery_id: 1 })).id).toBe(3800000000000000123n);
});

test("a wrong type is found behind any amount of drift", async () => {
  const drifted = Array.from({ length: 150 }, (_, index) => issue({ state_reason: `reason ${index}` }));
  const error = await refusal(listIssues(answering([...drifted, issue({ title: 1 })]).github));
  expect(error.paths).toEqual(["[150].title"]);
});

describe("ResponseValidationError", () => {
  test("says where a read went wrong, and the read is not sent again", async () => {
    const { github, sent } = answering(issue({ comments: "3", locked: 0 }));
    const error = await refusal(getIssue(github));
    expect(error).toMatchObject({ status: 200, paths: ["locked", "comments"], writeSucceeded: false });
    expect(error.issues[1]).toEqual({
      path: "comments",
      kind: "wrong-type",
      message: "should be number, but is string",
    });
    expect(error.message).toMatch(/^GET \S+\/issues\/1 answered 200, but locked should be boolean/);
    expect(sent).toEqual(["GET"]);
  });

  test("says that a write did succeed, and holds what it made", async () => {
    const { github, sent } = answering(issue({ comments: "3" }), {}, 201);
    const error = await refusal(github.issues.create({ repo, title: "Hello" }));
    expect(error).toMatchObject({ status: 201, writeSucceeded: true, data: { number: issue().number } });
    expect(error.message).toContain("The write did succeed");
    expect(sent).toEqual(["POST"]);
  });

  test("does not print its data, which may hold a token", async () => {
    const { github } = answering({ token: "ghs_minted", expires_at: 1 }, {}, 201);
    const error = await refusal(github.apps.createInstallationAccessToken({ installation_id: 1 }));
    expect(error.data).toMatchObject({ token: "ghs_minted" });
    expect(inspect(error) + JSON.stringify(error)).not.toContain("ghs_minted");
  });
});

describe("what GitHub really sends passes strict", () => {
  const pull = (fields: object) => example("pulls/get", fields);
  const { head, user } = pull({});
  const getPull: Read = (github) => github.pulls.get({ repo, pull_number: 1 });
  const reviewer = { file_patterns: ["*"], minimum_approvals: 1, reviewer: { id: "42", type: "Team" } };
  const reviewRule = {
    dismiss_stale_reviews_on_push: false,
    require_code_owner_review: false,
    require_last_push_approval: false,
    required_approving_review_count: 1,
    required_review_thread_resolution: false,
    required_reviewers: [reviewer],
  };

  test.each<[string, Read, unknown]>([
    ["a deleted author", getPull, pull({ user: null })],
    ["a deleted fork", getPull, pull({ head: { ...head, repo: null, user: null, label: null } })],
    ["a fork without an owner", getPull, pull({ head: { ...head, repo: { ...head.repo, owner: null } } })],
    ["version 2026-03-10", getPull, pull({ assignee: undefined, merge_commit_sha: undefined })],
    ["an older server", getPull, pull({ auto_merge: undefined })],
    ["a run of a deleted fork", listRuns, runs({ head_repository: null })],
    ["a reviewer's id as a string", getRuleset, ruleset({ type: "pull_request", parameters: reviewRule })],
    [
      "an outdated review comment",
      (github) => github.pulls.getReviewComment({ repo, comment_id: 1 }),
      example("pulls/get-review-comment", { position: null, line: null }),
    ],
    [
      "an installation on a user",
      (github) => github.apps.getInstallation({ installation_id: 1 }),
      example("apps/get-installation", { account: user }),
    ],
    [
      "an array as a deployment's payload",
      (github) => github.deployments.get({ repo, deployment_id: 1 }),
      example("repos/get-deployment", { payload: ["eu", "us"] }),
    ],
    [
      "an empty object as a commit's author",
      (github) => github.repos.getCommit({ repo, ref: "main" }),
      example("repos/get-commit", { author: {}, files: [] }),
    ],
    ["a null for a requested reviewer", getPull, pull({ requested_reviewers: [user, null] })],
    ["a null among the public repositories", (github) => github.repos.listPublic().all(), [null, example("repos/get")]],
    [
      "a word for an import's use of LFS",
      (github) => github.migrations.getImportStatus(repo),
      example("migrations/get-import-status", { use_lfs: "undecided" }),
    ],
    ["an empty object for no limit", (github) => github.interactions.getRestrictionsForRepo(repo), {}],
  ])("%s", async (_, read, body) => {
    expect(await read(answering(body, { validation: "strict" }).github)).toEqual(body);
  });
});

describe("report", () => {
  test.each<[Read, unknown, string]>([
    [getIssue, issue({ comments: "3" }), "comments"],
    [getIssue, issue({ user: { ...issue().user, login: 7 } }), "user.login"],
    [listIssues, [issue({ labels: "bug" })], "[0].labels"],
    [listRuns, runs({ created_at: 1700000000 }), "workflow_runs[0].created_at"],
  ])("takes a field of the wrong type for drift: %#", async (read, body, path) => {
    const { github, drift } = answering(body, { validation: "report" });
    expect(await read(github)).toEqual(body);
    expect(drift).toMatchObject([{ path, kind: "wrong-type" }]);
  });

  test.each<[Read, unknown]>([
    [getIssue, [issue()]],
    [getIssue, { message: "Moved" }],
    [getIssue, issue({ number: undefined })],
    [listIssues, ["one"]],
    [listRuns, { total_count: 1, workflow_runs: "none" }],
  ])("still refuses a reply that is something else: %#", async (read, body) => {
    await refusal(read(answering(body, { validation: "report" }).github));
  });
});

describe("hubwright/models", () => {
  test("each of its schemas has a JSON Schema, and each object's is a zod object", () => {
    for (const [name, schema] of Object.entries<any>(models)) {
      const { type, properties = {} } = z.toJSONSchema(schema);
      if (type !== "object") continue;
      expect(schema, name).toBeInstanceOf(z.ZodObject);
      expect(Object.keys(schema.extend({ more: z.string() }).shape), name).toEqual([
        ...Object.keys(properties),
        "more",
      ]);
    }
    expect(JSON.stringify(z.toJSONSchema(models.HookDeliverySchema).properties?.id)).toContain("integer");
  });

  test("its objects can be cut down and added to", () => {
    const Heading = models.LabelSchema.pick({ name: true }).extend({ rank: z.number() }).strip();
    expect(Heading.parse({ name: "bug", rank: 1, color: "red" })).toEqual({ name: "bug", rank: 1 });
    expect(Heading.safeParse({ name: 1, rank: 1 }).success).toBe(false);
    expect(models.MilestoneSchema.partial().parse({})).toEqual({});
    expect(models.LanguagesSchema.safeParse({ Go: "many" }).success).toBe(false);
  });

  test("exports zod schemas alone, and each can be built", () => {
    const entries = Object.entries(models);
    expect(entries.length).toBeGreaterThan(600);
    for (const [name, schema] of entries) {
      expect(name).toMatch(/Schema$/);
      expect(schema).toBeInstanceOf(z.ZodType);
      expect(schema.safeParse(undefined).success, name).toBe(false);
    }
  });

  test("its schemas keep unknown fields and values, and work inside the caller's own", () => {
    const event = { action: "opened", issue: issue({ mood: "calm", state_reason: "moved" }) };
    const Event = z.object({ action: z.string(), issue: models.IssueSchema });
    expect(Event.parse(event)).toEqual(event);
    expect(Event.safeParse({ ...event, issue: issue({ id: "1" }) }).error?.issues).toMatchObject([
      { path: ["issue", "id"] },
    ]);
    expect(JSON.stringify(z.toJSONSchema(models.LabelSchema))).toContain('"color":{"type":"string"}');
  });

  test("its schemas refuse the drift that their types do not allow", () => {
    for (const fields of [{ title: null }, { title: undefined }]) {
      expect(models.IssueSchema.safeParse(issue(fields)).success).toBe(false);
    }
  });

  test("its schemas and the client agree on every changed type", async () => {
    const cases: [z.ZodType, Read, unknown][] = [
      [models.IssueSchema, getIssue, issue({ newer: example("users/get-by-username") })],
      [models.RepositoryRulesetSchema, getRuleset, example("repos/get-repo-ruleset")],
    ];
    const verdicts = new Set<boolean>();
    const random = seededRandom(1);
    for (const [schema, read, body] of cases) {
      for (let count = 0; count < 60; count++) {
        const { body: changed, field } = mutate(body, random) as Mutant;
        const isReturned = await read(answering(changed).github).then(
          () => true,
          () => false,
        );
        expect(schema.safeParse(changed).success, field).toBe(isReturned);
        verdicts.add(isReturned);
      }
    }
    expect(verdicts).toEqual(new Set([true, false]));
  });
});
