import { ArgumentError, Client, WriteRefusedError } from "hubwright";
import { hubwright } from "hubwright/octokit";
import { describe, expect, test, vi } from "vitest";
import { CLIENTS } from "../../octokit/clients.js";
import { never } from "../../support/scripted.js";
import { failure, json, R, repo, stub, thrown } from "../../support/stub.js";

const API = "https://api.github.com";
const MUTATION = "mutation { addStar(input: {}) { clientMutationId } }";
const BOTH = `query Read { viewer { login } } ${MUTATION.replace("mutation", "mutation Star")}`;
const post = (body: unknown) => ({ method: "POST", body: JSON.stringify(body) });
type Row = [string, (github: Client) => Promise<unknown>];

describe("allowWrite: false", () => {
  test.each<Row>([
    ["request", (github) => github.request(`DELETE ${R}`)],
    ["request, as text", (github) => github.request(`POST ${R}/forks`, {}, { as: "text" })],
    ["an upload", (github) => github.request(`POST ${R}/things`, { data: new Uint8Array(3) })],
    ["fetch", (github) => github.fetch(R, { method: "patch", body: "{}" })],
    ["fetch of a Request", (github) => github.fetch(new Request(API + R, { method: "DELETE" }))],
    ["fetch on another host", (github) => github.fetch("https://example.com/markdown", post({}))],
    ["a mutation", (github) => github.graphql(MUTATION)],
    ["a mutation by name", (github) => github.graphql(BOTH, {}, { operationName: "Star" })],
    ["a document that cannot be read", (github) => github.graphql("query { viewer {")],
    ["a mutation by request", (github) => github.request("POST /graphql", { query: MUTATION })],
    ["a mutation by fetch", (github) => github.fetch("/graphql", post({ query: MUTATION }))],
    ["a batch by fetch", (github) => github.fetch("/graphql", post([{ query: MUTATION }]))],
    ["a path that only ends like a read's", (github) => github.request(`POST ${R}/environments/markdown`)],
    ["the reset of a token", (github) => github.request("PATCH /applications/abc/token")],
  ])("refuses %s", async (_, call) => {
    const { github, sent } = stub(undefined, { allowWrite: false });
    expect(await failure(call(github))).toBeInstanceOf(WriteRefusedError);
    expect(sent).toEqual([]);
  });

  test.each<Row>([
    ["a query", (github) => github.graphql(BOTH, {}, { operationName: "Read" })],
    ["a query by request", (github) => github.request("POST /graphql", { query: "{ viewer { login } }" })],
    ["a query by fetch", (github) => github.fetch("/graphql", post({ query: "{ viewer { login } }" }))],
    ["a read by POST", (github) => github.markdown.render({ text: "Hi" })],
    ["a read by POST by request", (github) => github.request(`POST ${R}/releases/generate-notes`)],
    ["a read by POST by fetch", (github) => github.fetch("/orgs/acme/attestations/bulk-list?per_page=1", post({}))],
    ["an installation's token", (github) => github.request("POST /app/installations/1/access_tokens")],
    ["a user's token", (github) => github.fetch("https://github.com/login/oauth/access_token", post({}))],
  ])("lets through %s", async (_, call) => {
    const { github, sent } = stub(() => json({ data: {} }), { allowWrite: false });
    await call(github);
    expect(sent.map(({ method }) => method)).toEqual(["POST"]);
  });

  test("says what would have been sent, without its secrets", async () => {
    const { github } = stub(undefined, { allowWrite: false });
    const error = await failure(github.repos.createWebhook({ repo, config: { secret: "open-sesame" } }));
    expect(error.write).toEqual({
      operation: "repos/create-webhook",
      method: "POST",
      url: `${API}${R}/hooks`,
      body: { config: { secret: "[redacted]" } },
    });
    expect(error.outcomeUnknown).toBe(false);
  });

  test.each(CLIENTS)("holds for %s with the plugin", async (_, make) => {
    const { fetch, paths } = stub(() => json({ data: {} }));
    const allowWrite = vi.fn(() => false);
    const octokit = make({ request: { fetch }, hubwright: { allowWrite } }, hubwright);
    for (const call of [() => octokit.request(`POST ${R}/forks`), () => octokit.graphql(MUTATION)]) {
      expect(await failure(call())).toBeInstanceOf(WriteRefusedError);
    }
    await octokit.request("POST /markdown", { text: "Hi" });
    expect([paths(), allowWrite.mock.calls.length]).toEqual([["/markdown"], 2]);
  });
});

describe("allowWrite as a function", () => {
  test("is asked once for a write that takes two attempts, and never for a read", async () => {
    const allowWrite = vi.fn(async () => true);
    const { github, sent } = stub((_, count) => json({}, {}, count === 1 ? 502 : 200), {
      allowWrite,
      retry: { baseDelay: 0 },
    });
    await github.request(`PUT ${R}/topics`, { names: ["a"] });
    await github.repos.get(repo);
    expect(sent).toHaveLength(3);
    expect(allowWrite.mock.calls).toEqual([
      [{ operation: `PUT ${R}/topics`, method: "PUT", url: `${API}${R}/topics`, body: { names: ["a"] } }],
    ]);
  });

  test.each([false, undefined, "no"])("refuses with %s, and spends none of the write pace", async (answer) => {
    const answers = [answer, true];
    const rateLimit = { writeBurst: 1, writeInterval: 3_600_000 };
    const { github, sent } = stub(undefined, { allowWrite: async () => answers.shift() as boolean, rateLimit });
    expect(await failure(github.request(`DELETE ${R}`))).toBeInstanceOf(WriteRefusedError);
    await github.request(`DELETE ${R}`);
    expect(sent).toHaveLength(1);
  });

  test("passes on what it throws, and gives way to an abort", async () => {
    const reason = new Error("Stop");
    const throwing = stub(undefined, { allowWrite: () => Promise.reject(reason) });
    expect(await failure(throwing.github.request(`DELETE ${R}`))).toBe(reason);

    const controller = new AbortController();
    const allowWrite = () => {
      queueMicrotask(() => controller.abort(reason));
      return never();
    };
    const stuck = stub(undefined, { allowWrite });
    expect(await failure(stuck.github.request(`DELETE ${R}`, {}, { signal: controller.signal }))).toBe(reason);
    expect([...throwing.sent, ...stuck.sent]).toEqual([]);
  });
});

test.each(["false", 0, null])("allowWrite: %o is refused", (allowWrite) => {
  expect(thrown(() => new Client({ allowWrite } as never))).toBeInstanceOf(ArgumentError);
});
