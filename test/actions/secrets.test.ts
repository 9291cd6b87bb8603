import { inspect } from "node:util";
import fc from "fast-check";
import { ArgumentError, Client, ForbiddenError, PaginationError, UnprocessableEntityError } from "hubwright";
import { sealSecret, setSecret } from "hubwright/actions";
import { describe, expect, test } from "vitest";
import { example } from "../support/examples.js";
import { newSecretKey } from "../support/sealed-box.js";
import { sendJson, serve } from "../support/server.js";

const VALUE = "hunter2-größe-🔑";
const secret = { name: "NPM_TOKEN", value: VALUE };
const repo = "acme/widget";

/** Secrets as GitHub keeps them. A write without `selected_repository_ids` empties the list. */
async function secretsServer({ existing, refusal, clientOptions }: any = {}) {
  const state = { key: newSecretKey(), rotations: 0, stored: existing, lostReplies: 0 };
  const { url, requests } = await serve(({ method, url: path, body }, response) => {
    const { pathname, searchParams } = new URL(path, url);
    if (pathname.endsWith("/public-key")) {
      sendJson(response, 200, state.key.public);
      if (state.rotations-- > 0) state.key = newSecretKey(`${state.key.public.key_id}1`);
    } else if (refusal) sendJson(response, refusal, { message: `Refused ${body}` });
    else if (pathname.endsWith("/repositories")) {
      const page = Number(searchParams.get("page") ?? 1);
      const ids = state.stored.selected_repository_ids;
      const next = page < ids.length ? { link: `<${url}${pathname}?page=${page + 1}>; rel="next"` } : {};
      const [listed] = (example("actions/list-selected-repos-for-org-secret") as any).repositories;
      sendJson(response, 200, { total_count: ids.length, repositories: [{ ...listed, id: ids[page - 1] }] }, next);
    } else if (method === "GET") {
      if (!state.stored) return sendJson(response, 404, { message: "Not Found" });
      sendJson(response, 200, example("actions/get-org-secret", { visibility: state.stored.visibility }));
    } else {
      const { key_id, encrypted_value, ...access } = JSON.parse(body.toString());
      if (key_id !== state.key.public.key_id) return sendJson(response, 422, { message: "Unknown key" });
      const isNew = !state.stored;
      state.stored = { value: state.key.open(encrypted_value).toString(), ...access };
      if (state.lostReplies-- > 0) response.destroy();
      else if (isNew) sendJson(response, 201, {});
      else response.writeHead(204).end();
    }
  });
  const github = new Client("token", { baseUrl: url, rateLimit: false, ...clientOptions });
  return { github, state, sent: () => requests.map(({ method, url }) => `${method} ${url}`) };
}

describe("sealSecret", () => {
  const key = newSecretKey();

  test("libsodium opens text and bytes, sealed for any key", () => {
    const values = fc.oneof(fc.string({ unit: "binary" }), fc.uint8Array({ maxLength: 300, size: "max" }));
    const opens = (value: any) => {
      const fresh = newSecretKey();
      expect(fresh.open(sealSecret(fresh.public.key, value))).toEqual(Buffer.from(value));
    };
    fc.assert(fc.property(values, opens), { seed: 1, numRuns: 25 });
    for (const value of ["", "x".repeat(49_152), Buffer.from("..view..").subarray(2, 6)]) opens(value);
  });

  test("no two boxes are alike", () => {
    expect(sealSecret(key.public, VALUE)).not.toBe(sealSecret(key.public, VALUE));
  });

  test.each<[any, any, RegExp]>([
    [VALUE, key.public.key, /32 bytes in base64/],
    [undefined, VALUE, /32 bytes in base64/],
    [Buffer.alloc(32).toString("base64"), VALUE, /weak key/],
    [key.public, 271828, /string or bytes/],
    [key.public, undefined, /is missing/],
    [key.public, `${VALUE}\ud800`, /surrogate/],
  ])("refuses bad input without showing it (%#)", async (publicKey, value, message) => {
    const error = await (async () => sealSecret(publicKey, value))().catch((error) => error);
    expect(error).toBeInstanceOf(ArgumentError);
    expect(error.message).toMatch(message);
    expect(inspect(error)).not.toMatch(/hunter2|271828/);
  });
});

describe("setSecret", () => {
  test.each<[any, string]>([
    [{ repo }, "/repos/acme/widget/actions"],
    [{ owner: "acme", repo: "widget", app: "dependabot" }, "/repos/acme/widget/dependabot"],
    [{ repo, app: "codespaces" }, "/repos/acme/widget/codespaces"],
    [{ repo, environment_name: "eu/prod 1" }, "/repos/acme/widget/environments/eu%2Fprod%201"],
    [{ org: "acme", visibility: "all" }, "/orgs/acme/actions"],
    [{ org: "acme", visibility: "all", app: "dependabot" }, "/orgs/acme/dependabot"],
    [{ org: "acme", visibility: "all", app: "codespaces" }, "/orgs/acme/codespaces"],
  ])("creates and then replaces the secret of %j", async (where, path) => {
    const { github, state, sent } = await secretsServer();
    expect(await setSecret(github, { ...where, ...secret, value: "old" })).toEqual({ created: true });
    expect(sent()).toEqual([`GET ${path}/secrets/public-key`, `PUT ${path}/secrets/NPM_TOKEN`]);
    expect(await setSecret(github, { ...where, ...secret })).toEqual({ created: false });
    expect(state.stored.value).toBe(VALUE);
  });

  const selected = (...ids: number[]) => ({ visibility: "selected", selected_repository_ids: ids });
  test.each<[any, any, any]>([
    [undefined, {}, { visibility: "private" }],
    [undefined, { visibility: "selected" }, { visibility: "selected" }],
    [{ visibility: "all" }, {}, { visibility: "all" }],
    [selected(1, 2, 3), {}, selected(1, 2, 3)],
    [selected(1, 2), { app: "dependabot" }, selected(1, 2)],
    [selected(1, 2), { app: "codespaces", visibility: "selected" }, selected(1, 2)],
    [selected(1, 2), { visibility: "private" }, { visibility: "private" }],
    [selected(1, 2), { selected_repository_ids: [] }, selected()],
    [{ visibility: "all" }, { selected_repository_ids: [7] }, selected(7)],
  ])("an organisation's secret %j, given %j, becomes %j", async (existing, params, access) => {
    const { github, state } = await secretsServer({ existing });
    await setSecret(github, { org: "acme", ...secret, ...params });
    expect(state.stored).toEqual({ value: VALUE, ...access });
  });

  test("writes nothing when it cannot read who has access", async () => {
    const { github, sent } = await secretsServer({ refusal: 403 });
    await expect(setSecret(github, { org: "acme", ...secret })).rejects.toThrow(ForbiddenError);
    expect(sent()).toEqual(["GET /orgs/acme/actions/secrets/NPM_TOKEN"]);
  });

  test("seals again for a key that changed, at most twice", async () => {
    const { github, state, sent } = await secretsServer();
    state.rotations = 2;
    await setSecret(github, { repo, ...secret });
    expect(state.stored.value).toBe(VALUE);
    state.rotations = 9;
    await expect(setSecret(github, { repo, ...secret })).rejects.toThrow(UnprocessableEntityError);
    expect(sent()).toHaveLength(12);
  });

  test("survives a lost reply, and another run of itself", async () => {
    const { github, state } = await secretsServer({ existing: selected(1, 2) });
    state.lostReplies = 1;
    await Promise.all(["a", "b"].map((value) => setSecret(github, { org: "acme", ...secret, value })));
    expect(state.stored).toEqual({ value: expect.stringMatching(/^[ab]$/), ...selected(1, 2) });
  });

  test("the value reaches no request, hook, log, span or error", async () => {
    const seen: unknown[] = [];
    const record = (...args: unknown[]) => void seen.push(args);
    const span = new Proxy({}, { get: (_, name) => (name === "then" ? undefined : record) });
    const clientOptions = {
      tracer: {
        startSpan(...args: unknown[]) {
          record("span started", ...args);
          return span;
        },
      },
      hooks: { onRequest: record, onResponse: record },
      logger: { debug: record, info: record, warn: record, error: record },
      fetch: (url: string, init: any) => {
        record(url, init, Buffer.from(init.body ?? "").toString());
        return fetch(url, init);
      },
    };
    const { github, sent } = await secretsServer({ refusal: 422, clientOptions });
    await setSecret(github, { repo, ...secret }).catch(record);
    const text = inspect(seen, { depth: 20, showHidden: true, getters: true, maxArrayLength: null });
    expect(text).toContain("UnprocessableEntityError");
    expect(text).toContain("encrypted_value");
    expect(text).toContain("span started");
    expect(text).not.toMatch(new RegExp(`hunter2|${btoa("hunter2").slice(0, 8)}`));
    expect(sent().filter((line) => line.startsWith("PUT"))).toHaveLength(1);
  });

  test.each<[any, string]>([
    [{}, "repo"],
    [{ repo, org: "acme" }, "repo"],
    [{ org: "" }, "org"],
    [{ org: "acme", environment_name: "prod" }, "environment_name"],
    [{ repo, environment_name: "" }, "environment_name"],
    [{ repo, environment_name: "prod", app: "dependabot" }, "environment_name"],
    [{ repo, environment: "prod" }, "environment"],
    [{ repo, app: "pages" }, "app"],
    [{ repo, visibility: "all" }, "visibility"],
    [{ org: "acme", visibility: "public" }, "visibility"],
    [{ org: "acme", visibility: "all", selected_repository_ids: [1] }, "visibility"],
    [{ org: "acme", selected_repository_ids: ["widget"] }, "selected_repository_ids"],
    [{ repo, name: VALUE }, "name"],
    [{ repo, name: "1ST" }, "name"],
    [{ repo, name: "github_x" }, "name"],
    [{ repo, value: "" }, "value"],
    [{ repo, value: undefined }, "value"],
    [{ repo, value: VALUE + "é".repeat(24_576) }, "value"],
  ])("refuses bad parameters before any request (%#)", async (params, parameter) => {
    const { github, sent } = await secretsServer();
    const error = await setSecret(github, { ...secret, ...params }).catch((error) => error);
    expect(error).toBeInstanceOf(ArgumentError);
    expect([error.parameter, sent()]).toEqual([parameter, []]);
    expect(inspect(error)).not.toContain("hunter2");
  });

  test("says that an Octokit is not a client", () =>
    expect(setSecret({ rest: {} } as any, { repo, ...secret })).rejects.toThrow(/"github" must be a Client/));

  test("writes nothing when the list of selected repositories does not end", async () => {
    const selected_repository_ids = Array.from({ length: 120 }, (_, index) => index + 1);
    const { github, sent } = await secretsServer({ existing: { visibility: "selected", selected_repository_ids } });
    await expect(setSecret(github, { org: "acme", ...secret })).rejects.toThrow(PaginationError);
    expect(sent().filter((line) => !line.includes("/repositories"))).toEqual([
      "GET /orgs/acme/actions/secrets/NPM_TOKEN",
    ]);
  });
});
