// The payloads are those of @octokit/webhooks-examples, which its community recorded.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ArgumentError, ResponseValidationError } from "hubwright";
import { readContext } from "hubwright/actions";
import { parseEvent } from "hubwright/webhooks";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { loadDescription } from "../../scripts/generator/description.js";
import { mutate, seededRandom } from "../../scripts/replay/mutate.js";

function examplesOf(product: string): [name: string, payload: any][] {
  const file = createRequire(import.meta.url).resolve(`@octokit/webhooks-examples/${product}/index.json`);
  return JSON.parse(readFileSync(file, "utf8")).flatMap(({ name, examples }: any) =>
    examples.map((payload: unknown) => [name, payload]),
  );
}

const EXAMPLES = examplesOf("api.github.com");
const example = (name: string, action?: string) =>
  structuredClone(EXAMPLES.find(([other, payload]) => other === name && payload.action === action)?.[1]);

function isRefused(name: string, payload: unknown, validation?: "strict"): boolean {
  try {
    parseEvent(name, payload, { validation });
    return false;
  } catch (error) {
    if (error instanceof ResponseValidationError) return true;
    throw error;
  }
}

describe("parseEvent", () => {
  test("gives back every example, of GitHub.com and of Enterprise Server", () => {
    const all = [...EXAMPLES, ...[31, 32, 33, 34, 35].flatMap((version) => examplesOf(`ghes-${version}`))];
    expect(EXAMPLES).toHaveLength(329);
    for (const [name, payload] of all) expect(parseEvent(name, payload)).toBe(payload);
    expect(EXAMPLES.filter(([name, payload]) => isRefused(name, payload, "strict")).length).toBeLessThan(10);
  });

  test("catches 99% of the values that are changed to another type", () => {
    const random = seededRandom(14);
    const caught = EXAMPLES.flatMap(([name, payload]) =>
      Array.from({ length: 6 }, () => isRefused(name, mutate(payload, random)?.body)),
    );
    expect(caught.filter(Boolean).length / caught.length).toBeGreaterThan(0.99);
  });

  test("checks each of the description's events and actions", () => {
    const pairs = Object.values(loadDescription()["x-webhooks"] ?? {}).map(({ post }) =>
      post.operationId.replaceAll("-", "_").split("/"),
    );
    expect(pairs).toHaveLength(274);
    for (const [event = "", action] of pairs) {
      const drift: string[] = [];
      const onDrift = ({ path }: { path: string }) => drift.push(path);
      parseEvent(event, { action, sender: 7, id: 1, number: 1, sha: "a" }, { validation: "report", onDrift });
      expect(drift, `${event}.${action}`).toContain("sender");
      expect(drift, `${event}.${action}`).not.toContain("action");
    }
  });

  test("names the fault, and keeps the payload out of the message", () => {
    const payload = example("issues", "opened");
    payload.issue.user.id = "private";
    expect(() => parseEvent("issues", payload)).toThrow(
      expect.objectContaining({
        paths: ["issue.user.id"],
        data: payload,
        message: expect.not.stringContaining("private"),
      }),
    );
    expect(parseEvent("issues", payload, { validation: "off" })).toBe(payload);
    for (const bad of [{}, { ...payload, action: 7 }]) expect(isRefused("issues", bad)).toBe(true);
    for (const bad of ["{}", null, []]) expect(() => parseEvent("issues", bad)).toThrow(ArgumentError);
  });

  test("drift is told under standard, and refused under strict", () => {
    const payload = example("issues", "opened");
    payload.issue.title = null;
    const onDrift = vi.fn();
    parseEvent("issues.opened", payload, { onDrift });
    expect(onDrift.mock.calls).toEqual([
      [{ event: "issues", path: "issue.title", kind: "unexpected-null", message: "is null" }],
    ]);
    expect(isRefused("issues", payload, "strict")).toBe(true);
    expect(() => parseEvent("issues.closed", payload)).toThrow(ArgumentError);
  });

  test("a newer event or action passes, though not with a wrong type in what all actions share", () => {
    expect(isRefused("gadget", { anything: 1 }, "strict")).toBe(false);
    for (const name of ["pull_request", "watch"]) expect(isRefused(name, { action: "juggled" }, "strict")).toBe(false);
    expect(isRefused("issues", { action: "juggled", issue: { number: "1" } })).toBe(true);
  });
});

describe("readContext", () => {
  function runner(name: string, content: unknown, more: Record<string, string> = {}): void {
    const folder = mkdtempSync(join(tmpdir(), "hubwright-event-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, "event.json"), typeof content === "string" ? content : JSON.stringify(content));
    const variables = {
      ACTIONS: "true",
      EVENT_NAME: name,
      EVENT_PATH: join(folder, "event.json"),
      REPOSITORY: "acme/widget",
      SHA: "abc",
      REF: "refs/pull/2/merge",
      ACTOR: "octocat",
      SERVER_URL: "https://git.example.com",
      RUN_ID: "30000000001",
      RUN_NUMBER: "8",
      RUN_ATTEMPT: "2",
      WORKFLOW: "CI",
      JOB: "test",
      ACTION: "__run",
      ...more,
    };
    for (const [key, value] of Object.entries(variables)) vi.stubEnv(`GITHUB_${key}`, value);
  }

  test("reads the variables and the event", async () => {
    const payload = example("pull_request", "opened");
    runner("pull_request_target", payload);
    expect(await readContext()).toEqual({
      repo: "acme/widget",
      sha: "abc",
      ref: "refs/pull/2/merge",
      number: payload.pull_request.number,
      actor: "octocat",
      event: { name: "pull_request_target", payload },
      runUrl: "https://git.example.com/acme/widget/actions/runs/30000000001",
      runId: 30_000_000_001,
      runNumber: 8,
      runAttempt: 2,
      workflow: "CI",
      job: "test",
      action: "__run",
      serverUrl: "https://git.example.com",
    });
    payload.pull_request.head.sha = 7;
    runner("pull_request_target", payload);
    await expect(readContext()).rejects.toThrow("pull_request.head.sha should be string");
  });

  test("Actions' own files match their types to the letter", async () => {
    const push = EXAMPLES.find(([name, { commits }]) => name === "push" && commits.length > 0)?.[1];
    const bare = ({ added, modified, removed, ...commit }: any) => commit;
    const { repository, sender } = example("issues", "opened");
    const files: [string, object, number?][] = [
      ["schedule", { schedule: "0 4 * * *" }],
      ["schedule", { schedule: "0 4 * * *", workflow: ".github/workflows/ci.yml", repository }],
      [
        "push",
        { ...push, installation: undefined, commits: push.commits.map(bare), head_commit: bare(push.head_commit) },
      ],
      ["workflow_dispatch", { inputs: null, ref: "refs/heads/main", workflow: "ci.yml", repository, sender }],
      [
        "workflow_dispatch",
        { inputs: { dry: true, n: "1" }, ref: "refs/heads/main", workflow: "ci.yml", repository, sender },
      ],
      ["repository_dispatch", { action: "any.thing", branch: "main", client_payload: null, repository, sender }],
      ["issue_comment", example("issue_comment", "created"), 1],
      ["pull_request_review", example("pull_request_review", "submitted"), 2],
      ["dynamic", { inputs: null }],
    ];
    for (const [name, payload, number] of files) {
      runner(name, `\uFEFF${JSON.stringify(payload)}`);
      const context = await readContext({ validation: "strict" });
      expect([context.event, context.number]).toEqual([{ name, payload }, number]);
    }
  });

  test.each([
    [
      "{}",
      { ACTIONS: "", EVENT_NAME: "", EVENT_PATH: "" },
      /not running in GitHub Actions.*GITHUB_EVENT_NAME, GITHUB_EVENT_PATH/,
    ],
    ["{}", { REPOSITORY: "" }, /did not get the runner's variables.*GITHUB_REPOSITORY/],
    ["{}", { EVENT_PATH: "/no/such/event.json" }, /cannot be read \(ENOENT\)/],
    ["{", {}, /is not JSON/],
    ["[]", {}, /does not hold a JSON object/],
  ])("says what is wrong with %s and %j", async (content, variables, message) => {
    runner("push", content, variables);
    await expect(readContext()).rejects.toThrow(message);
  });
});
