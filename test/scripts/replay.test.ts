import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { mutate, seededRandom } from "../../scripts/replay/mutate.js";
import { readRecordings } from "../../scripts/replay/recordings.js";
import { isMet, replay } from "../../scripts/replay/replay.js";
import { catalog } from "../../src/resources/generated/catalog/index.js";

const R = "/repos/{owner}/{repo}";
const label = { id: 1, node_id: "L_1", url: "u", name: "bug", color: "f00", default: true, description: null };

function recorded(operation: string, route: string, status: number, body?: unknown, more: object = {}) {
  const params = Object.fromEntries([...route.matchAll(/\{(\w+)\}/g)].map(([, name]) => [name, "7"]));
  return {
    year: 2024,
    operation,
    route,
    status,
    params,
    headers: { "content-type": "application/json" },
    body,
    ...more,
  };
}

const gotLabel = (body: unknown, more?: object) =>
  recorded("issues/get-label", `GET ${R}/labels/{name}`, 200, body, more);
const refused = (status: number, message: string, more?: object) =>
  recorded("repos/get", `GET ${R}`, status, { message }, more);
const lines = (...recordings: object[]) => recordings.map((one) => `${JSON.stringify(one)}\n`).join("");

function folderOf(files: Record<string, string | Buffer>): string {
  const folder = mkdtempSync(join(tmpdir(), "replay-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

async function play(...recordings: object[]) {
  const { figures, edited } = await replay(readRecordings(folderOf({ "a.jsonl": lines(...recordings) })));
  return {
    edited,
    totals: figures.map(({ total }) => total),
    missed: Object.fromEntries(figures.filter((one) => !isMet(one)).map(({ title, misses }) => [title, misses])),
  };
}

test("plays every kind of method", async () => {
  const asset = { ...label, browser_download_url: "u", label: "", state: "uploaded", content_type: "text/plain" };
  const times = { created_at: "2024-01-01T00:00:00Z", updated_at: "2024-01-01T00:00:00Z" };
  const text = (accept: string) => ({ accept, headers: { "content-type": "text/plain" } });
  const { missed } = await play(
    recorded("issues/list-labels-for-repo", `GET ${R}/labels`, 200, [label], {
      headers: { link: '<https://api.github.com/repos/<OWNER>/widget/labels?page=2>; rel="next"' },
    }),
    recorded("repos/get-all-topics", `GET ${R}/topics`, 200, { names: ["sdk"] }),
    recorded("repos/list-contributors", `GET ${R}/contributors`, 204),
    recorded("activity/list-stargazers-for-repo", `GET ${R}/stargazers`, 200, [{ starred_at: "2024", user: null }], {
      accept: "application/vnd.github.v3.star+json",
    }),
    recorded("pulls/check-if-merged", `GET ${R}/pulls/{pull_number}/merge`, 204),
    recorded("repos/delete", `DELETE ${R}`, 204, undefined, { status: "204" }),
    recorded("markdown/render-raw", "POST /markdown/raw", 200, "<p>Hi</p>", text("text/html")),
    recorded("pulls/get", `GET ${R}/pulls/{pull_number}`, 200, "diff --git", text("application/vnd.github.v3.diff")),
    recorded("repos/get-readme", `GET ${R}/readme`, 200, "# Hi", text("application/vnd.github.raw")),
    recorded("repos/upload-release-asset", `POST ${R}/releases/{release_id}/assets`, 201, {
      ...asset,
      ...times,
      color: undefined,
      default: undefined,
      size: 512,
      digest: "sha256:00",
      download_count: 0,
      uploader: null,
    }),
  );
  expect(missed).toEqual({});
});

test("the real exchanges of @octokit/fixtures meet every goal", async () => {
  const root = "node_modules/@octokit/fixtures/scenarios/api.github.com";
  const exchanges = readdirSync(root).flatMap((name) =>
    JSON.parse(readFileSync(join(root, name, "normalized-fixture.json"), "utf8")),
  );
  const routes = Object.values(catalog)
    .flatMap((methods) => Object.values(methods))
    .filter(({ extra }) => !extra)
    .map(({ id, route }) => {
      const pattern = route.replace(/\{\+(\w+)}/g, "(?<$1>.*)").replace(/\{(\w+)}/g, "(?<$1>[^/]+)");
      return { id, route, pattern: new RegExp(`^${pattern}$`) };
    })
    .sort((a, b) => b.route.length - a.route.length);
  const recordings = exchanges.flatMap(({ method, path, status, response, headers, reqheaders }) => {
    const asked = `${method.toUpperCase()} ${path.split("?")[0].replace(/^\/repositories\/\d+/, "/repos/acme/widget")}`;
    const found = routes.find(({ pattern }) => pattern.test(asked));
    if (!found) return [];
    const { location, "content-type": type = "" } = headers;
    const more = {
      params: { ...found.pattern.exec(asked)?.groups },
      accept: reqheaders.accept,
      headers: { location, "content-type": type },
    };
    return recorded(found.id, found.route, status, response || undefined, more);
  });
  const { missed, totals } = await play(...recordings);
  expect(missed).toEqual({});
  expect(totals[0]).toBeGreaterThan(50);
});

test("expects each refusal's class, and takes answers and redirects for what they are", async () => {
  const { missed, totals } = await play(
    ...[400, 401, 403, 404, 405, 409, 410, 418, 422, 451, 500, 502, 503, 599].map((status) => refused(status, "No")),
    refused(403, "API rate limit exceeded"),
    refused(429, "You have exceeded a secondary rate limit"),
    refused(404, "Branch not protected"),
    recorded("pulls/check-if-merged", `GET ${R}/pulls/{pull_number}/merge`, 404, { message: "Not Found" }),
    recorded("repos/list-commits", `GET ${R}/commits`, 409, { message: "Git Repository is empty." }),
    recorded("repos/create-deployment", `POST ${R}/deployments`, 202, { message: "Auto-merged" }),
    recorded("repos/get-contributors-stats", `GET ${R}/stats/contributors`, 202, {}),
    refused(301, "Moved", { headers: { location: "https://api.github.com/repositories/1" } }),
  );
  expect(missed).toEqual({});
  expect(totals).toEqual([0, 0, 0, 0, 21, 1]);
});

test.each<[string, object, string, string]>([
  [
    "a reply is lost",
    gotLabel({ ...label, id: "1" }, { year: 2020 }),
    "standard returns the reply",
    "id should be number",
  ],
  [
    "an operation has no method",
    recorded("gears/get", "GET /gears", 200, {}, { year: 2020 }),
    "standard returns the reply",
    "no method",
  ],
  ["a recent reply drifts", gotLabel({ ...label, color: null }), "strict passes, 2023 on", "color is null"],
  [
    "changes go uncaught",
    recorded("repos/get-participation-stats", `GET ${R}/stats/participation`, 200, {
      all: [],
      owner: [],
      more: Array(50).fill(1),
    }),
    "standard catches a changed type",
    "more[]",
  ],
  [
    "an error's class differs",
    refused(403, "No", { headers: { "x-github-sso": "optional", "retry-after": "1" } }),
    "an error gets its class",
    "SecondaryRateLimitError, not ForbiddenError",
  ],
  ["a redirect leads nowhere", refused(301, "Moved"), "a redirect is followed", "was not asked for"],
])("misses a goal when %s", async (_, recording, title, reason) => {
  const { missed } = await play(recording);
  expect(Object.keys(missed)).toEqual([title]);
  expect(missed[title]?.[0]).toContain(reason);
});

test("lets an old reply drift, and one recent reply in a hundred", async () => {
  const drifted = { ...label, color: null };
  const clean = Array(99).fill(recorded("repos/delete", `DELETE ${R}`, 204));
  expect((await play(gotLabel(drifted, { year: 2022 }), gotLabel(drifted), ...clean)).missed).toEqual({});
});

test("sets aside an edited recording by its content, and no other", async () => {
  const org = (body: object) => recorded("orgs/get", "GET /orgs/{org}", 200, body, { year: 2020 });
  const { edited, missed } = await play(org({ message: "Hello" }), org({ key_id: "1", key: "abc" }));
  expect(edited).toEqual([expect.stringMatching(/^a.jsonl:2 orgs\/get \(2020\): .*public key/)]);
  expect(missed).toEqual({ "standard returns the reply": [expect.stringContaining("a.jsonl:1 ")] });
});

test("changes one value at a time, at every depth, and the same ones for a seed", () => {
  const body = { a: [{ b: 1, c: null }], d: "x" };
  const mutants = (random: () => number) => Array.from({ length: 60 }, () => mutate(body, random));
  const first = mutants(seededRandom(5));
  expect(first).toEqual(mutants(seededRandom(5)));
  expect(new Set(first.map((one) => one?.field))).toEqual(new Set(["a", "a[]", "a[].b", "d"]));
  for (const { body: changed } of first.filter((one) => one?.field === "a[].b") as any[]) {
    expect(changed).toEqual({
      a: [{ b: expect.toSatisfy((b) => b !== null && typeof b !== "number"), c: null }],
      d: "x",
    });
  }
  expect(body).toEqual({ a: [{ b: 1, c: null }], d: "x" });
});

test.each([
  [{ "README.md": "Hello" }, "has no recordings"],
  [{ "a.jsonl": `${lines(gotLabel(label))}{"year":` }, "a.jsonl:2 is not a recording"],
  [{ "a.jsonl": lines({ ...gotLabel(label), params: undefined }) }, "at params"],
  [{ "a.jsonl.gz": "plain" }, "a.jsonl.gz cannot be unzipped"],
])("refuses the folder %#", (files, message) => {
  expect(() => readRecordings(folderOf(files))).toThrow(message);
});

test("the command reads plain and zipped files, prints the figures, and fails on a miss", () => {
  const run = (files: Record<string, string | Buffer>) =>
    spawnSync(process.execPath, ["--import", "tsx", "scripts/replay/main.ts", folderOf(files)], { encoding: "utf8" });

  const good = run({ "a.jsonl": lines(gotLabel(label)), "b.jsonl.gz": gzipSync(lines(refused(404, "Not Found"))) });
  expect(good.stdout).toMatch(/standard returns the reply +1 of 1 +100.00% +meets 100%/);
  expect(good.stdout).toMatch(/an error gets its class +1 of 1/);
  expect(good.status).toBe(0);

  const bad = run({ "a.jsonl": lines(gotLabel({ ...label, id: "1" })) });
  expect(bad.stdout).toMatch(/0 of 1 +0.00% +MISSES 100%[\s\S]*a.jsonl:1 issues\/get-label/);
  expect(bad.status).toBe(1);
}, 120_000);
