import { ArgumentError, type Client, InvalidRepositoryError, NotFoundError } from "hubwright";
import { describe, expect, test } from "vitest";
import { empty, failure, json, R, repo, stub } from "../../support/stub.js";

type Use = (github: Client) => Promise<unknown>;

async function refusal(use: (github: any) => Promise<unknown>, options = {}) {
  const { github, sent } = stub(undefined, options);
  const error = await failure(use(github));
  expect(error).toBeInstanceOf(ArgumentError);
  expect(sent).toEqual([]);
  return error;
}

describe("repositories", () => {
  describe.each([
    ["https://api.github.com", "github.com"],
    ["https://api.acme.ghe.com", "acme.ghe.com"],
    ["https://git.example.test/api/v3", "git.example.test"],
    ["https://ssh.example.test/api/v3", "ssh.example.test"],
  ])("on %s", (baseUrl, host) => {
    test("every form leads to the same request", async () => {
      const forms = [
        "acme/widget",
        " acme/widget\n",
        `https://${host}/acme/widget`,
        `https://${host.toUpperCase()}/acme/widget.git/`,
        `https://${host}/acme/widget/pull/7/files?w=1#top`,
        `https://x-access-token:t0ken@${host}/acme/widget.git`,
        `git+https://${host}/acme/widget.git#main`,
        `git://${host}/acme/widget.git`,
        `ssh://git@${host}:2222/acme/widget.git`,
        `git@${host}:acme/widget.git`,
        `git@${host}:/acme/widget`,
        `${baseUrl}/repos/acme/widget/issues/1`,
      ];
      const { github, sent } = stub(undefined, { baseUrl });
      await github.repos.get({ owner: "acme", repo: "widget" });
      for (const form of forms) await Promise.all([github.repos.get(form), github.repos.get({ repo: form })]);
      expect(sent.map(({ url }) => url.href)).toEqual(Array(forms.length * 2 + 1).fill(baseUrl + R));
    });

    test("an id takes the name's place", async () => {
      const { github, sent } = stub(undefined, { baseUrl });
      await github.repos.get(42);
      await github.issues.get({ repo: 42, issue_number: 1 });
      expect(sent.map(({ url }) => url.href)).toEqual([
        `${baseUrl}/repositories/42`,
        `${baseUrl}/repositories/42/issues/1`,
      ]);
    });

    test("a URL on another host is refused", async () => {
      for (const url of ["https://gitlab.test/acme/widget", `https://${host}.evil.test/a/b`, "git@gitlab.test:a/b"]) {
        const error = await refusal((github) => github.repos.get(url), { baseUrl });
        expect(error.message).toContain(`not under https://${host}`);
      }
    });
  });

  test("a web URL must lie under a webUrl that has a path", async () => {
    const options = { baseUrl: "https://gw.test/api", webUrl: "https://gw.test/git" };
    const { github, paths } = stub(undefined, options);
    await github.repos.get("https://gw.test/git/acme/widget");
    await github.repos.get("git@gw.test:gitters/widget.git");
    expect(paths()).toEqual([`/api${R}`, "/api/repos/gitters/widget"]);
    await refusal((other) => other.repos.get("https://gw.test/gitlab/acme/widget"), options);
  });

  test("with an owner, a number is a name", async () => {
    const { github, paths } = stub();
    await github.repos.get({ owner: "acme", repo: 2048 });
    expect(paths()).toEqual(["/repos/acme/2048"]);
  });

  test.each<[unknown, string, string]>([
    [undefined, "repo", "is missing"],
    ["", "repo", "is empty"],
    ["widget", "repo", "names no owner"],
    ["acme/", "repo", "has an empty part"],
    ["acme/widget/issues", "repo", "too many parts"],
    ["acme/..", "repo", 'cannot be ".."'],
    ["https://github.com/acme", "repo", "names no owner"],
    ["t0ken:x@github.com/acme/widget", "repo", "not a valid URL"],
    [0, "repo", "not a repository's id"],
    [1.5, "repo", "not a repository's id"],
    [{ repo: { name: "widget" } }, "repo", "is an object"],
    [{ owner: "acme" }, "repo", "is missing"],
    [{ owner: "acme", repo: Number.NaN }, "repo", "is NaN"],
    [{ owner: "", repo: "widget" }, "owner", "is empty"],
    [{ owner: ".", repo: "widget" }, "owner", 'cannot be "."'],
    [{ owner: "acme", repo: "acme/widget" }, "repo", "must be a bare name"],
  ])("%o is refused", async (params, parameter, message) => {
    const error = await refusal((github) => github.repos.delete(params));
    expect(error).toBeInstanceOf(InvalidRepositoryError);
    expect(error).toMatchObject({ parameter, message: expect.stringContaining(message) });
    expect(error.message).not.toContain("t0ken");
  });

  describe("an id on a route that needs the name", () => {
    test("is looked up first, with the call's credentials", async () => {
      const { github, sent } = stub(({ method }) => (method === "GET" ? json({ full_name: repo }) : empty()));
      await github.activity.starRepoForAuthenticatedUser(42, { headers: { authorization: "Bearer other" } });
      expect(sent.map(({ method, path, headers }) => [method, path, headers.authorization])).toEqual([
        ["GET", "/repositories/42", "Bearer other"],
        ["PUT", "/user/starred/acme/widget", "Bearer other"],
      ]);
    });

    test("is an error if unknown, and not a check's no", async () => {
      const { github } = stub(() => empty(404));
      await expect(github.activity.checkRepoIsStarredByAuthenticatedUser(42)).rejects.toThrow(NotFoundError);
    });

    test("is not looked up for a call that would be refused", async () => {
      const error = await refusal((github) => github.teams.removeRepoInOrg({ org: "acme", repo: 42 }));
      expect(error.parameter).toBe("team_slug");
    });
  });
});

describe("URLs", () => {
  const time = new Date("2026-01-02T03:04:05.678+01:00");

  test.each<[string, Use]>([
    [`${R}/labels/100%25%20done%3F`, (g) => g.issues.getLabel({ repo, name: "100% done?" })],
    [`${R}/labels/a%252Fb`, (g) => g.issues.getLabel({ repo, name: "a%2Fb" })],
    [`${R}/labels/%252e%252e`, (g) => g.issues.getLabel({ repo, name: "%2e%2e" })],
    [`${R}/labels/..%5C..%2Fx`, (g) => g.issues.getLabel({ repo, name: "..\\../x" })],
    [`${R}/labels/%7Bowner%7D%24%26`, (g) => g.issues.getLabel({ repo, name: "{owner}$&" })],
    [`${R}/labels/%F0%9F%90%9B`, (g) => g.issues.getLabel({ repo, name: "🐛" })],
    [`${R}/branches/fix/a%2Bb`, (g) => g.repos.getBranch({ repo, branch: "fix/a+b" })],
    [`${R}/compare/v1...me%3Afix/x`, (g) => g.repos.compareCommits({ repo, base: "v1", head: "me:fix/x" })],
    [`${R}/contents`, (g) => g.repos.getContent({ repo, path: "" })],
    [`${R}/contents`, (g) => g.repos.getContent({ repo, path: "/" })],
    [`${R}/contents/a/b%20c`, (g) => g.repos.getContent({ repo, path: "/a//b c/" })],
    [`${R}/git/matching-refs/heads/fix/`, (g) => g.git.listMatchingRefs({ repo, ref: "heads/fix/" }).all()],
    [`${R}/issues/0`, (g) => g.issues.get({ repo, issue_number: 0 })],
    [
      `${R}/commits?since=2026-01-02T02%3A04%3A05Z&per_page=100`,
      (g) => g.repos.listCommits({ repo, since: time }).all(),
    ],
    [`${R}/commits?since=2026-01-02&per_page=100`, (g) => g.repos.listCommits({ repo, since: "2026-01-02" }).all()],
    [
      "/orgs/acme/copilot/metrics/reports/organization-1-day?day=2026-01-02",
      (g) => g.copilot.copilotOrganizationOneDayUsageMetrics({ org: "acme", day: time }),
    ],
    [`${R}/branches?protected=false&per_page=100`, (g) => g.repos.listBranches({ repo, protected: false }).all()],
    [`${R}/contents/a?ref=x%26y%3Dz%23`, (g) => g.repos.getContent({ repo, path: "a", ref: "x&y=z#" })],
    [`${R}/contents/a`, (g) => g.repos.getContent({ repo, path: "a", ref: undefined })],
    [
      "/orgs/acme/personal-access-tokens?owner%5B%5D=a&owner%5B%5D=b&per_page=100",
      (g) => g.orgs.listPatGrants({ org: "acme", owner: ["a", "b"] }).all(),
    ],
    [`${R}?a%26b=1&list=x,y`, (g) => g.repos.get(repo, { query: { "a&b": 1, list: ["x", "y"], none: null } })],
    [`${R}/readme?ref=new`, (g) => g.repos.getReadme({ repo, ref: "old" }, { query: { ref: "new" } })],
    [`${R}/readme?ref=old`, (g) => g.repos.getReadme({ repo, ref: "old" }, { query: { ref: undefined } })],
  ])("%s", async (path, use) => {
    const { github, paths } = stub(() => json([]));
    await use(github);
    expect(paths()).toEqual([path]);
  });

  test.each([undefined, null, "", ".", "..", {}, ["a"], Number.NaN, 2 ** 53, "\ud800"])(
    "the path value %o is refused",
    async (name) => {
      const error = await refusal((github) => github.issues.deleteLabel({ repo, name }));
      expect(error).toMatchObject({ parameter: "name", message: expect.stringContaining('"name"') });
    },
  );

  test.each(["", "heads/", "/heads/x", "heads//x", "heads/../../..", "heads/./x"])(
    "the ref %o is refused",
    async (ref) => {
      expect((await refusal((github) => github.git.deleteRef({ repo, ref }))).parameter).toBe("ref");
    },
  );

  test.each([undefined, "..", "a/../../b", "./../a"])("the content path %o is refused", async (path) => {
    expect((await refusal((github) => github.repos.getContent({ repo, path }))).parameter).toBe("path");
  });
});

describe("bodies", () => {
  test.each<[string, string, Use]>([
    [
      `PATCH ${R}/issues/1`,
      '{"body":"","milestone":null}',
      (g) => g.issues.update({ repo, issue_number: 1, title: undefined, body: "", milestone: null }),
    ],
    [
      `POST ${R}/milestones`,
      '{"title":"v1","due_on":"1970-01-01T00:00:01Z"}',
      (g) => g.issues.createMilestone({ repo, title: "v1", due_on: new Date(1999) }),
    ],
    [
      `PATCH ${R}/actions/variables/OLD`,
      '{"name":"NEW"}',
      (g) => g.actions.updateRepoVariable({ repo, name: "OLD", new_name: "NEW" }),
    ],
    [
      `PATCH ${R}/labels/old`,
      '{"new_name":"new"}',
      (g) => g.issues.updateLabel({ repo, name: "old", new_name: "new" }),
    ],
    [
      `POST ${R}/issues`,
      '{"title":"t","novel":[1]}',
      (g) => g.issues.create({ repo, title: "t" }, { body: { novel: [1], title: undefined } }),
    ],
    [`POST ${R}/issues`, '{"title":"new"}', (g) => g.issues.create({ repo, title: "old" }, { body: { title: "new" } })],
    [
      `DELETE ${R}/contents/a`,
      '{"message":"m","sha":"s"}',
      (g) => g.repos.deleteFile({ repo, path: "a", message: "m", sha: "s" }),
    ],
    [`DELETE ${R}`, "", (g) => g.repos.delete(repo)],
    [`POST ${R}/forks`, "{}", (g) => g.repos.createFork(repo)],
    ["POST /markdown/raw", "# Hi", (g) => g.markdown.renderRaw({ data: "# Hi" })],
  ])("%s sends %s", async (line, body, use) => {
    const { github, sent } = stub();
    await use(github);
    expect(sent.map((request) => [`${request.method} ${request.path}`, request.body])).toEqual([[line, body]]);
    if (body.startsWith("{")) expect(sent[0]?.headers["content-type"]).toBe("application/json");
  });

  const loop: any = {};
  loop.self = loop;

  test.each<[unknown, string, string]>([
    [Number.NaN, "payload", "is NaN"],
    [new Date(Number.NaN), "payload", "an invalid Date"],
    [{ tags: new Set(["a"]) }, "payload.tags", "an instance of Set"],
    [{ files: [Buffer.from("a")] }, "payload.files", "such as base64"],
    [Promise.resolve(1), "payload", "an instance of Promise"],
    [() => 1, "payload", "a function"],
    [loop, "payload.self", "contains itself"],
  ])("%o, which JSON would lose, is refused", async (payload, parameter, message) => {
    const error = await refusal((github) => github.deployments.create({ repo, ref: "main", payload }));
    expect(error).toMatchObject({ parameter, message: expect.stringContaining(message) });
  });

  test("a webhook's secret is masked where GitHub repeats it", async () => {
    const { github } = stub(() => json({ message: "hunter2hunter2 is too weak" }, {}, 422));
    const error = await failure(github.repos.createWebhook({ repo, config: { secret: "hunter2hunter2" } }));
    expect(error.message).toContain("[redacted] is too weak");
  });
});

describe("unknown names and bad options", () => {
  test.each(["GET", "POST"])(
    "Octokit's options among the parameters of a raw %s are not sent as fields",
    async (verb) => {
      for (const name of ["headers", "request", "mediaType"]) {
        const error = await refusal((github) => github.request(`${verb} /things`, { [name]: { accept: "text/html" } }));
        expect(error).toMatchObject({ parameter: name, message: expect.stringContaining("second argument") });
      }
    },
  );

  test.each([
    ["issueNumber", 'Did you mean "issue_number"?'],
    ["number", 'Did you mean "issue_number"?'],
    ["titel", 'Did you mean "title"?'],
    ["headers", "go in a second argument"],
    ["zzzzzzzz", "Known: owner, repo, issue_number, title,"],
  ])("the parameter %s", async (name, help) => {
    const error = await refusal((github) => github.issues.update({ repo, issue_number: 1, [name]: 1 }));
    expect(error.parameter).toBe(name);
    expect(error.message).toContain(`Unknown parameter of issues.update "${name}".`);
    expect(error.message).toContain(help);
  });

  test.each([null, [], "octocat", Promise.resolve({}), new Map([["since", 1]])])("the params %o", async (params) => {
    expect((await refusal((github) => github.users.list(params).all())).parameter).toBe("params");
  });

  test.each<[unknown, string]>([
    [null, "options"],
    [AbortSignal.abort(), "options"],
    [{ singal: 1 }, "singal"],
    [{ signal: new AbortController() }, "signal"],
    [{ headers: { a: "\n" } }, "headers"],
    [{ headers: Promise.resolve({}) }, "headers"],
    [{ timeout: -1 }, "timeout"],
    [{ retry: 3 }, "retry"],
    [{ validation: true }, "validation"],
    [{ media: "raw" }, "media"],
    [{ query: new URLSearchParams("a=1") }, "query"],
    [{ query: { a: {} } }, "a"],
    [{ body: { a: 1 } }, "body"],
  ])("the options %o of a read", async (options, parameter) => {
    expect((await refusal((github) => github.repos.get(repo, options))).parameter).toBe(parameter);
  });

  test("a value that GitHub may judge is sent, and frozen arguments will do", async () => {
    const { github, sent } = stub();
    await github.issues.update(Object.freeze({ repo, issue_number: -1, state: "ajar" as any }), Object.freeze({}));
    expect(sent).toMatchObject([{ path: `${R}/issues/-1`, body: '{"state":"ajar"}' }]);
  });
});
