// Values that GitHub would ignore or misread, replies that it cuts, and parameters and routes in Octokit's ways.
import { Readable } from "node:stream";
import { ArgumentError, type Client, type ClientOptions } from "hubwright";
import { describe, expect, test } from "vitest";
import { fieldsOf, jsonSchema, resolve } from "../../resources/operations/described.js";
import { RENAMED } from "../../resources/operations/exceptions.js";
import { endpoints } from "../../support/examples.js";
import { empty, failure, json, R, repo, stub } from "../../support/stub.js";

type Use = (github: Client) => Promise<unknown>;

async function refusal(use: (github: any) => Promise<unknown>, options: ClientOptions = {}) {
  const { github, sent } = stub(undefined, options);
  const error = await failure(use(github));
  expect(error).toBeInstanceOf(ArgumentError);
  expect(sent).toEqual([]);
  return error;
}

/** Each request as `VERB path body`, decoded, and without a list's page size. */
async function requestsOf(use: Use, options: ClientOptions = {}): Promise<string[]> {
  const answer = ({ path }: { path: string }) => json(path === "/repositories/42" ? { full_name: repo } : []);
  const { github, sent } = stub(answer, options);
  await use(github);
  return sent.map(({ method, path, body }) =>
    `${method} ${decodeURIComponent(path.replace(/[?&]per_page=100$/, ""))} ${body}`.trim(),
  );
}

function logged(body: unknown, options: ClientOptions = {}) {
  const warnings: string[] = [];
  return { ...stub(() => json(body), { logger: { warn: (line) => warnings.push(line) }, ...options }), warnings };
}

/** Calls an operation by its id, with a value for each path parameter. */
function callWith(github: any, { path, spec }: any, params: object): Promise<unknown> {
  const camelCase = (name: string) => name.replace(/[-_](.)/g, (_, first) => first.toUpperCase());
  const [resource, method] = RENAMED[spec.operationId]?.split(".") ?? spec.operationId.split("/").map(camelCase);
  const inPath = Object.fromEntries([...path.matchAll(/\{(.+?)\}/g)].map(([, name]) => [name, "x"]));
  const result = github[resource][method]({ ...inPath, ...params });
  return result.all?.() ?? result;
}

/** Every operation's parameters and body fields, as the description has them. */
const parameters = endpoints.flatMap((endpoint: any) => {
  const { parameters = [], requestBody } = endpoint.spec;
  const inUrl = parameters.map(resolve).map((parameter: any) => ({ ...resolve(parameter.schema), ...parameter }));
  const inBody = Object.entries(fieldsOf(jsonSchema(requestBody))).map(([name, field]) => ({
    ...resolve(field),
    name,
  }));
  return [...inUrl, ...inBody].map((parameter) => ({ ...parameter, endpoint }));
});

test.each<[string, Use]>([
  [`GET ${R}/pulls?head=acme:topic`, (g) => g.pulls.list({ repo, head: "topic" }).all()],
  [`GET ${R}/pulls?head=ada:fix/a`, (g) => g.pulls.list({ repo, head: "ada:fix/a" }).all()],
  [
    `GET ${R}/pulls?head=acme:a&base=b`,
    (g) => g.pulls.list({ repo, head: "refs/heads/a", base: "refs/heads/b" }).all(),
  ],
  [`GET ${R}/git/ref/heads/topic`, (g) => g.git.getRef({ repo, ref: "refs/heads/topic" })],
  [`GET ${R}/git/ref/heads/refs/x`, (g) => g.git.getRef({ repo, ref: "heads/refs/x" })],
  [`PATCH ${R}/git/refs/heads/a {"sha":"1"}`, (g) => g.git.updateRef({ repo, ref: "refs/heads/a", sha: "1" })],
  [`DELETE ${R}/git/refs/tags/v1`, (g) => g.git.deleteRef({ repo, ref: "refs/tags/v1" })],
  [`GET ${R}/git/matching-refs/tags/`, (g) => g.git.listMatchingRefs({ repo, ref: "refs/tags/" }).all()],
  [`POST ${R}/git/refs {"ref":"refs/heads/a","sha":"1"}`, (g) => g.git.createRef({ repo, ref: "heads/a", sha: "1" })],
  [`GET ${R}/commits/heads/a`, (g) => g.repos.getCommit({ repo, ref: "refs/heads/a" })],
  [`GET ${R}/commits/refs/pull/1/head`, (g) => g.repos.getCommit({ repo, ref: "refs/pull/1/head" })],
  [`GET ${R}/branches/a`, (g) => g.repos.getBranch({ repo, branch: "refs/heads/a" })],
  [`GET ${R}/branches/heads/a`, (g) => g.repos.getBranch({ repo, branch: "heads/a" })],
  [`GET ${R}/releases/tags/v4`, (g) => g.releases.getByTag({ repo, tag: "refs/tags/v4" })],
  [`GET ${R}/activity?ref=refs/heads/a`, (g) => g.repos.listActivities({ repo, ref: "heads/a" }).all()],
  [`GET ${R}/activity?ref=refs/pull/1/head`, (g) => g.repos.listActivities({ repo, ref: "pull/1/head" }).all()],
  [`GET ${R}/activity?ref=pull/fix`, (g) => g.repos.listActivities({ repo, ref: "pull/fix" }).all()],
  [`GET ${R}/activity?ref=notes/march`, (g) => g.repos.listActivities({ repo, ref: "notes/march" }).all()],
  [`GET ${R}/git/trees/a`, (g) => g.git.getTree({ repo, tree_sha: "a", recursive: false })],
  [`GET ${R}/git/trees/a`, (g) => g.git.getTree({ repo, tree_sha: "a", recursive: "false" })],
  [`GET ${R}/git/trees/a?recursive=true`, (g) => g.git.getTree({ repo, tree_sha: "a", recursive: true })],
  [`GET ${R}/git/trees/a?recursive=1`, (g) => g.git.getTree({ repo, tree_sha: "a", recursive: "1" })],
  [
    `DELETE ${R}/code-scanning/analyses/1`,
    (g) => g.codeScanning.deleteAnalysis({ repo, analysis_id: 1, confirm_delete: false }),
  ],
  [`GET ${R}/contents/package.json`, (g) => g.repos.getContent({ repo, path: "./package.json" })],
  [`GET ${R}/contents`, (g) => g.repos.getContent({ repo, path: "." })],
  [`GET ${R}/contents/.github/Icon\r/a`, (g) => g.repos.getContent({ repo, path: "./.github/./Icon\r/a" })],
  [`GET ${R}/commits?path=src`, (g) => g.repos.listCommits({ repo, path: "./src" }).all()],
  [`POST ${R}/git/trees {"tree":[{"path":"a"}]}`, (g) => g.git.createTree({ repo, tree: [{ path: "./a" }] })],
  [`GET ${R}/issues?milestone=3&labels=a,b`, (g) => g.issues.list({ repo, milestone: 3, labels: ["a", "b"] }).all()],
  ["GET /orgs/acme/organization-roles?per_page=5", (g) => g.orgs.listOrgRoles({ org: "acme", per_page: 5 }).all()],
  [`GET ${R}`, (g) => g.repos.get({ owner: " acme", repo: "widget\r\n" })],
])("%j is sent", async (request, use) => {
  expect(await requestsOf(use)).toEqual([request]);
});

test.each([
  "acme/widget/",
  "github.com/acme/widget",
  "www.github.com/acme/widget.git/",
  "github.com/acme/widget/pull/7",
  "github:acme/widget",
  "github:acme/widget#main",
])("%s names a repository", async (name) => {
  expect(await requestsOf((github) => github.repos.get(name))).toEqual([`GET ${R}`]);
});

test("a short form on another host names none", async () => {
  await refusal((github) => github.repos.get("gitlab.test/acme/widget"));
  await refusal((github) => github.repos.get("github:acme/widget"), { baseUrl: "https://git.example.test/api/v3" });
});

describe("head", () => {
  test("gets the owner of a repository that is given by its id", async () => {
    const requests = await requestsOf((github) => github.pulls.list({ repo: 42, head: "topic" }).all());
    expect(requests).toEqual(["GET /repositories/42", `GET ${R}/pulls?head=acme:topic`]);
  });

  test.each(["", " ", "acme:", ":topic", "topic\r"])("%j is refused", async (head) => {
    expect((await refusal((github) => github.pulls.list({ repo, head }).all())).parameter).toBe("head");
  });
});

describe.each<[string, (github: Client, sha: string) => Promise<unknown>]>([
  ["actions/runs?head_sha", (g, head_sha) => g.actions.listWorkflowRunsForRepo({ repo, head_sha }).all()],
  [
    "actions/workflows/1/runs?head_sha",
    (g, head_sha) => g.actions.listWorkflowRuns({ repo, workflow_id: 1, head_sha }).all(),
  ],
  ["deployments?sha", (g, sha) => g.deployments.list({ repo, sha }).all()],
])("%s, which matches only a whole SHA", (filter, list) => {
  const sha = "c0ffee12".repeat(5);
  const pathsFor = async (given: string, commit = json({ sha })) => {
    const { github, sent } = stub(({ path }) => (path.includes("/commits/") ? commit : json({ total_count: 0 })));
    await list(github, given);
    return sent.map(({ path }) => path.replace("&per_page=100", ""));
  };

  test.each([7, 39])("gets one of %i characters made whole", async (length) => {
    const short = sha.slice(0, length);
    expect(await pathsFor(short)).toEqual([`${R}/commits/${short}?per_page=1`, `${R}/${filter}=${sha}`]);
  });

  test("gets a whole one in lower case, with no other request", async () => {
    expect(await pathsFor(sha.toUpperCase())).toEqual([`${R}/${filter}=${sha}`]);
  });

  test("fails for a short one that names no commit", async () => {
    await expect(pathsFor("1234567", json({ message: "No commit found" }, {}, 422))).rejects.toThrow("No commit found");
  });
});

describe("times", () => {
  test("every parameter that takes one refuses other text", async () => {
    const times = parameters.filter(
      ({ format, description }) => /^date/.test(format) || /YYYY-MM-DD|date range/.test(description),
    );
    expect(times.length).toBeGreaterThan(60);
    for (const { name, endpoint } of times) {
      for (const text of ["03/04/2024", ""]) {
        const error = await refusal((github) => callWith(github, endpoint, { [name]: text }));
        expect(error).toMatchObject({ parameter: name, message: expect.stringContaining("2024-03-04") });
      }
    }
  });

  test.each(["2024-02-30", "2024-13-01", "2024-03-04T25:00", "2024-03-04\r", "yesterday", 1709510400000, {}])(
    "%j is refused",
    (since) => refusal((github) => github.issues.list({ repo, since }).all()),
  );

  test("a time inside a body is checked too", async () => {
    const author = { name: "Ada", email: "ada@example.test", date: "03/04/2024" };
    const error = await refusal((github) => github.git.createCommit({ repo, message: "m", tree: "1", author }));
    expect(error.parameter).toBe("author.date");
  });

  test.each(["2024-02-29", "2024-03-04T12:00", "2024-03-04T12:00:00.123Z", "2024-03-04 12:00:00 +0530"])(
    "%s is sent as it is",
    async (since) => {
      expect(await requestsOf((g) => g.issues.list({ repo, since }).all())).toEqual([`GET ${R}/issues?since=${since}`]);
    },
  );

  test.each([
    new Date(0),
    new Date(-8.64e15),
    "1970-01-01",
    "1970-01-01T07:59:59Z",
    "1969-12-31T16:00-08:00",
    "0001-01-01",
  ])("a since of %s, for which GitHub would list nothing, is left out", async (since) => {
    expect(await requestsOf((g) => g.issues.list({ repo, since }).all())).toEqual([`GET ${R}/issues`]);
  });

  test("no filter is sent as the epoch", async () => {
    const filters = parameters.filter(
      (one) =>
        one.in === "query" &&
        one.name !== "created" &&
        (one.format === "date-time" || /YYYY-MM-DDTHH/.test(one.description)),
    );
    expect(filters.length).toBeGreaterThan(40);
    for (const { name, endpoint } of filters) {
      const { github, sent } = stub(() => json([]), { validation: "off" });
      await callWith(github, endpoint, { [name]: new Date(0) }).catch(() => undefined);
      expect(sent.map(({ url }) => url.searchParams.get(name))).toEqual([
        name === "since" ? null : "1970-01-02T00:00:00Z",
      ]);
    }
  });

  test.each([new Date(8.64e15), "9999-12-31"])(
    "an until of %s, which Git cannot compare, is left out",
    async (until) => {
      expect(await requestsOf((g) => g.repos.listCommits({ repo, until }).all())).toEqual([`GET ${R}/commits`]);
    },
  );

  test("the epoch stays in a body, as the date of a reproducible commit", async () => {
    const { github, sent } = stub(() => json({}), { validation: "off" });
    await github.git.createCommit({
      repo,
      message: "m",
      tree: "1",
      author: { name: "a", email: "a", date: new Date(0) },
    });
    expect(sent[0]?.body).toContain("1970-01-01T00:00:00Z");
  });

  test.each([">=2024-03-04", "2024-03-04..*", "2024-03..2024-04-01T00:00:00+01:00"])(
    "%s is a range",
    async (created) => {
      const { github, sent } = stub(() => json({ total_count: 0 }));
      await github.actions.listWorkflowRunsForRepo({ repo, created }).all();
      expect(sent[0]?.url.searchParams.get("created")).toBe(created);
    },
  );
});

test("a control character is refused in every path value but a file's", async () => {
  const names = new Map(parameters.filter((parameter) => parameter.in === "path").map((one) => [one.name, one]));
  for (const { name, endpoint } of names.values()) {
    if (name === "path" || name === "dir") continue;
    const error = await refusal((github) => callWith(github, endpoint, { [name]: "a\rb" }));
    expect(error).toMatchObject({ parameter: name, message: expect.stringContaining("control character") });
  }
  await refusal((github) => github.deployments.create({ repo, ref: "main", environment: "production\r" }));
});

test("what the description says of flags and credentials is all known", () => {
  const flags = parameters.filter(({ description }) => /to any value/.test(description));
  expect(flags.map(({ name }) => name)).toEqual(["recursive"]);
  const anonymous = endpoints.filter(({ spec }: any) =>
    /authenticated requests will return a 403/i.test(spec.description),
  );
  expect(anonymous.map(({ spec }) => spec.operationId)).toEqual(["credentials/revoke"]);
});

test.each([{ auth: "secret-token" }, { headers: { authorization: "Bearer secret-token" } }])(
  "credentials.revoke is sent without the credential in %j, and leaves its quota alone",
  async (options) => {
    const quota = { "x-ratelimit-limit": "60", "x-ratelimit-remaining": "0", "x-ratelimit-reset": "9999999999" };
    const { github, sent } = stub((_, count) => json({}, count === 1 ? quota : {}), { ...options, rateLimit: {} });
    await github.credentials.revoke({ credentials: ["leaked-token"] });
    expect(github.rateLimit.current()).toBeUndefined();
    await github.repos.get(repo);
    expect(sent.map(({ headers }) => headers.authorization)).toEqual([undefined, "Bearer secret-token"]);
  },
);

describe("a reply that GitHub cut", () => {
  const many = (length: number) => Array.from({ length }, () => ({}));
  const compare: Use = (g) => g.repos.compareCommits({ repo, base: "a", head: "b" });
  const content: Use = (g) => g.repos.getContent({ repo, path: "a" });
  const gist: Use = (g) => g.gists.get({ gist_id: "1" });

  test.each<[Use, unknown, unknown]>([
    [(g) => g.git.getTree({ repo, tree_sha: "a" }), { truncated: true }, { truncated: false }],
    [(g) => g.request(`GET ${R}/git/trees/a`), { truncated: true }, { truncated: false }],
    [gist, { truncated: true }, { truncated: false }],
    [gist, { files: { a: null, b: { truncated: true } } }, { files: { b: { truncated: false } } }],
    [(g) => g.gists.list().all(), [{}, { truncated: true }], [{ truncated: false }]],
    [compare, { files: many(300) }, { files: many(299) }],
    [compare, { commits: many(250), total_commits: 251 }, { commits: many(250), total_commits: 250 }],
    [(g) => g.repos.getCommit({ repo, ref: "a" }), { files: many(300) }, { files: many(1) }],
    [
      (g) => g.repos.getCombinedStatusForRef({ repo, ref: "a" }),
      { statuses: many(30), total_count: 31 },
      { statuses: many(30), total_count: 30 },
    ],
    [content, many(1000), many(999)],
    [content, { encoding: "none" }, { encoding: "base64" }],
  ])("is logged, and a whole one is not: %#", async (use, cut, whole) => {
    const [first, second] = [logged(cut), logged(whole)];
    expect(await use(first.github)).toEqual(cut);
    await use(second.github);
    expect([first.warnings, second.warnings]).toEqual([
      [expect.stringContaining("GitHub cut short the reply to GET")],
      [],
    ]);
  });

  test("is not logged where the caller asked for a page, or walks the list", async () => {
    const { github, warnings } = logged({
      commits: many(1),
      total_commits: 1,
      files: many(300),
      statuses: [],
      total_count: 9,
    });
    await github.repos.listComparedCommits({ repo, base: "a", head: "b" }).all();
    await github.repos.getCombinedStatusForRef({ repo, ref: "a", page: 2 });
    expect(warnings).toEqual([]);
  });
});

describe('unknownParams: "send"', () => {
  const send = { unknownParams: "send" } as const;
  const extra = { issue_number: 7 };

  test.each<[string, Use]>([
    [`GET ${R}?issue_number=7`, (g) => g.repos.get({ repo, ...extra })],
    [`GET ${R}/labels?issue_number=7`, (g) => g.issues.listLabelsForRepo({ repo, ...extra }).all()],
    [`GET ${R}`, (g) => g.repos.get({ repo, ...{ payload: { id: 1 } } })],
    [
      `PATCH ${R}/issues/comments/1 {"body":"b","issue_number":7}`,
      (g) => g.issues.updateComment({ repo, comment_id: 1, body: "b", ...extra }),
    ],
    [
      `DELETE ${R}/issues/comments/1 {"issue_number":7}`,
      (g) => g.issues.deleteComment({ repo, comment_id: 1, ...extra }),
    ],
    ["POST /markdown/raw?issue_number=7 # Hi", (g) => g.markdown.renderRaw({ data: "# Hi", ...extra })],
  ])("sends %s, which is otherwise refused", async (request, use) => {
    expect(await requestsOf(use, send)).toEqual([request]);
    await refusal(use);
  });

  test("logs each name once for each operation, and no value", async () => {
    const { github, warnings } = logged({}, send);
    for (const note of ["first", "second"]) await github.repos.get({ repo, ...{ note } });
    expect(warnings).toEqual(['hubwright: repos/get has no parameter "note", which is sent as it is']);
  });

  test("still refuses options among the parameters, and a bad value of a known one", async () => {
    await refusal((github) => github.repos.update({ repo, headers: { authorization: "Bearer other" } }), send);
    await refusal((github) => github.orgs.listOrgRoles({ org: "acme", page: {} }).all(), send);
    expect(() => stub(undefined, { unknownParams: "drop" as any })).toThrow("refuse, send");
  });
});

describe("routes in Octokit's forms", () => {
  test.each<[string, string, object]>([
    [`GET ${R}/issues/7?a=1`, "GET /repos/:owner/:repo/issues/:issue_number", { repo, issue_number: 7, a: 1 }],
    [`GET ${R}/compare/a...ada:b`, "/repos/:owner/:repo/compare/:base...:head", { repo, base: "a", head: "ada:b" }],
    [`GET ${R}/contents/pages/:id.tsx`, `GET ${R}/contents/pages/:id.tsx`, {}],
    [`DELETE ${R}/labels/:bug`, "DELETE /repos/{owner}/{repo}/labels/:bug", { repo }],
    [`DELETE ${R}/labels/a`, `DELETE ${R}/labels/:name`, { name: "a" }],
    [`GET ${R}/compare/a...ada:b`, `${R}/compare/a...ada:b`, {}],
    [`GET ${R}/labels/:bug:`, `${R}/labels/:bug:`, {}],
    ["GET /search/issues?q=is:open&sort=x&a=:b", "/search/issues?q=is:open&sort=:sort&a=:b", { sort: "x" }],
    ["GET /things?tags=a,b", "/things{?tags*}", { tags: ["a", "b"] }],
    ['POST /things {"size":1}', "/things", { method: "post", size: 1 }],
    ['POST /things {"method":"GET"}', "POST /things", { method: "GET" }],
    ['POST /things {"size":1}', "POST /things", { data: { size: 1 } }],
    ['PUT /things/1?a=2 ["x"]', "PUT /things/:id{?a}", { id: 1, a: 2, data: ["x"] }],
    ["POST /things # Hi", "POST /things", { data: "# Hi", other: undefined }],
    ['POST /things {"data":"x","size":1}', "POST /things", { data: "x", size: 1 }],
    ["GET /things?data=x", "GET /things", { data: "x" }],
  ])("%s from %s", async (request, route, params) => {
    expect(await requestsOf((github) => github.request(route, { ...params }))).toEqual([request]);
  });

  test("a list takes them too, and a placeholder needs its value", async () => {
    expect(await requestsOf((github) => github.paginate("GET /orgs/:org/things", { org: "a b" }).all())).toEqual([
      "GET /orgs/a b/things",
    ]);
    expect((await refusal((github) => github.request("DELETE /things/:id"))).parameter).toBe("id");
  });

  const bytes = () => new TextEncoder().encode("naïve");
  test.each<[string, () => unknown, object?]>([
    ["bytes", bytes],
    ["an ArrayBuffer", () => bytes().buffer],
    ["a Blob", () => new Blob([bytes()])],
    ["a web stream", () => new Blob([bytes()]).stream()],
    ["a Node stream", () => Readable.from([bytes()])],
    ["a stream of known length", () => Readable.from([bytes()]), { "Content-Length": "6" }],
  ])("%s can be the body", async (_, data, more) => {
    const { github, sent } = stub(() => empty());
    const headers = { "content-type": "text/x-note", ...more };
    await github.request("POST https://uploads.github.com/things", { name: "a", data: data() }, { headers });
    expect(sent).toMatchObject([
      { path: "/things?name=a", body: "naïve", headers: { "content-type": "text/x-note", "content-length": "6" } },
    ]);
  });
});

test("a GraphQL document may be a String object or a syntax tree", async () => {
  const { github, sent } = stub(() => json({ data: {} }));
  const field = { kind: "Field", name: { kind: "Name", value: "viewer" } };
  const query = {
    kind: "OperationDefinition",
    operation: "query",
    selectionSet: { kind: "SelectionSet", selections: [field] },
  };
  await github.graphql(new String("{ viewer }"));
  await github.graphql({ kind: "Document", definitions: [query] });
  expect(sent.map(({ body }) => JSON.parse(body).query.replace(/\s+/g, " "))).toEqual(["{ viewer }", "{ viewer }"]);
  expect((await refusal((other) => other.graphql({ query: "{ viewer }" }))).parameter).toBe("query");
});
