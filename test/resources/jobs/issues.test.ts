import {
  ArgumentError,
  BadGatewayError,
  Client,
  NotAcceptableError,
  PaginationError,
  UnauthorizedError,
} from "hubwright";
import { appAuth } from "hubwright/auth";
import { describe, expect, test } from "vitest";
import { privateKey } from "../../auth/app-server.js";
import { api, client, nextPage, R } from "./support/nock.js";
import { endless, noContent, notFound, paged, repo, stage } from "./support/stage.js";

describe("upsertComment", () => {
  const LIST = `${R}/issues/7/comments`;
  // Comments made by the first release start with this, so it must never change.
  const TAG = "<!-- hubwright:v1 size -->";
  const body = `${TAG}\nNew`;
  const me = { id: 1, login: "Me", type: "User" };
  const bot = { id: 2, login: "github-actions[bot]", type: "Bot" };
  const stranger = { id: 3, login: "stranger", type: "User" };
  const comment = (id: number, text = body, user: object | null = me) => ({ id, body: text, user });
  const old = (id: number, user: object | null = me) => comment(id, `${TAG}\nOld`, user);

  const list = (...comments: object[]) => api().get(`${LIST}?per_page=100`).reply(200, comments);
  const post = () => api().post(LIST, { body });
  const patch = (id: number) => api().patch(`${R}/issues/comments/${id}`, { body });
  const upsert = (params = {}) =>
    client().issues.upsertComment({ repo, issue_number: 7, marker: "size", body: "New", author: "me", ...params });

  test("comments when no comment is its own with this very marker", async () => {
    const others = [
      old(1, stranger),
      old(2, null),
      comment(3, `> ${body}`),
      comment(4, "<!-- hubwright:v1 size-2 -->"),
    ];
    list(...others);
    post().reply(201, comment(5));
    list(...others, comment(5));
    expect(await upsert()).toEqual(comment(5));
  });

  test("asks who it is, and edits its comment on a later page", async () => {
    api()
      .get(`${LIST}?per_page=100`)
      .reply(200, [old(1, stranger)], nextPage(LIST));
    api()
      .get("/user")
      .reply(200, me)
      .get(`${LIST}?page=2`)
      .reply(200, [old(2)]);
    patch(2).reply(200, comment(2));
    expect(await upsert({ author: undefined })).toEqual(comment(2));
  });

  test("as an app, which may not ask, edits a bot's comment and no person's", async () => {
    list(old(1, stranger), old(2, bot), old(3, { ...bot, id: 9, login: "other[bot]" }));
    api().get("/user").reply(403, { message: "Resource not accessible by integration" });
    api().post("/graphql").reply(404, { message: "Not Found" });
    patch(2).reply(200, comment(2, body, bot));
    expect(await upsert({ author: undefined })).toMatchObject({ id: 2 });
  });

  test.each(["github-actions[bot]", "github-actions"])(
    "as the app %s, leaves another app's comment alone",
    async (login) => {
      list(
        old(1, { ...bot, id: 9, login: "other[bot]" }),
        old(2, { ...stranger, login: "github-actions" }),
        old(3, bot),
      );
      api().get("/user").reply(403, { message: "Resource not accessible by integration" });
      api()
        .post("/graphql", { query: "{viewer{login}}" })
        .reply(200, { data: { viewer: { login } } });
      patch(3).reply(200, comment(3, body, bot));
      expect(await upsert({ author: undefined })).toMatchObject({ id: 3 });
    },
  );

  test("as an app that finds its installation by the repository, asks for the app's name", async () => {
    api().get("/app").reply(200, { slug: "github-actions" });
    api().get(`${R}/installation`).reply(200, { id: 4 });
    api().post("/app/installations/4/access_tokens").reply(201, { token: "ghs_1" });
    list(old(1, { ...bot, id: 9, login: "other[bot]" }), old(2, bot));
    patch(2).reply(200, comment(2, body, bot));
    const { issues } = new Client(appAuth({ appId: 7, privateKey }));
    expect(await issues.upsertComment({ repo, issue_number: 7, marker: "size", body: "New" })).toMatchObject({ id: 2 });
  });

  test.each([
    ["<!-- size -->\nOld", "New"],
    ["Old\r\n<!-- size -->\r\n", "<!-- size -->\nNew"],
  ])("takes over %j, given that HTML comment as its marker", async (before, text) => {
    list(comment(1, "Quite:\n> <!-- size -->"), comment(2, before));
    api().patch(`${R}/issues/comments/2`, { body: "<!-- size -->\nNew" }).reply(200, comment(2));
    expect(await upsert({ marker: "<!-- size -->", body: text })).toMatchObject({ id: 2 });
  });

  test.each([
    ["size", `<!-- hubwright:v1 summary -->\nThe other comment starts with:\n${TAG}`],
    ["size", `A note of mine on the marker:\n${TAG}\n`],
    ["<!-- size -->", "<!-- summary -->\nSee:\n<!-- size -->"],
    ["<!-- size -->", "<!-- hubwright:v1 summary -->\nSee:\n<!-- size -->"],
  ])("with marker %j, neither edits nor deletes %j", async (marker, quoting) => {
    const own = comment(2, `${marker === "size" ? TAG : marker}\nNew`);
    list(comment(1, quoting), own, comment(3, quoting));
    expect(await upsert({ marker })).toEqual(own);
    list(comment(1, quoting));
    api().post(LIST, { body: own.body }).reply(201, own);
    list(comment(1, quoting), own);
    expect(await upsert({ marker })).toEqual(own);
  });

  test("deletes no comment that has the marker only on its last line", async () => {
    const own = comment(2, "<!-- size -->\nNew");
    list(comment(1, "Look:\n<!-- size -->"), own, comment(3, "Look:\n<!-- size -->"));
    expect(await upsert({ marker: "<!-- size -->" })).toEqual(own);
  });

  test.each([
    ["coverage", "<!-- hubwright:v1 coverage -->\nCoverage: 93%"],
    ["coverage\r\n", "<!-- hubwright:v1 coverage -->\r\nCoverage: 93%, edited on the web"],
    [" größe (web) ", "<!-- hubwright:v1  größe (web)  -->\n<!-- hubwright:v1 other -->\n1 kB"],
    ["<!-- size -->", "<!-- size -->1 kB"],
  ])("finds what the first release wrote for %j", async (marker, stored) => {
    list(comment(1, stored));
    api().patch(`${R}/issues/comments/1`).reply(200, comment(1));
    expect(await upsert({ marker, author: "me\r" })).toMatchObject({ id: 1 });
  });

  test("does not delete a comment that the list gives twice", async () => {
    list(comment(1), comment(1));
    expect(await upsert()).toEqual(comment(1));
  });

  test("deletes the copy that an unanswered attempt makes late", async () => {
    list();
    post().reply(502);
    list();
    post().reply(201, comment(1));
    list(comment(1), comment(2));
    api().delete(`${R}/issues/comments/2`).reply(204);
    expect(await upsert()).toEqual(comment(1));
  });

  test("comments afresh when its comment is deleted after an edit that got no answer", async () => {
    list(old(1));
    patch(1).reply(502).get(`${R}/issues/comments/1`).reply(404, { message: "Not Found" });
    patch(1).reply(404, { message: "Not Found" });
    post().reply(201, comment(2));
    list(comment(2));
    expect(await upsert()).toEqual(comment(2));
  });

  test("writes nothing when the comments never end", async () => {
    const world = stage({ "GET /issues/7/comments": (request) => endless(request, []) });
    const call = world.github.issues.upsertComment({ repo, issue_number: 7, marker: "size", body: "New" });
    await expect(call).rejects.toThrow(PaginationError);
    expect([world.requests.length <= 100, world.writes()]).toEqual([true, []]);
  });

  test("writes nothing when it cannot tell who it is", async () => {
    list(old(1));
    api().get("/user").reply(401, { message: "Bad credentials" });
    await expect(upsert({ author: undefined })).rejects.toThrow(UnauthorizedError);
  });

  test("writes nothing when the text is there", async () => {
    list(comment(1));
    expect(await upsert()).toEqual(comment(1));
  });

  test("comments afresh when its comment is deleted meanwhile", async () => {
    list(old(1));
    patch(1).reply(404, { message: "Not Found" });
    post().reply(201, comment(2));
    list(comment(2));
    expect(await upsert()).toEqual(comment(2));
  });

  test("leaves one comment when another job commented at the same moment", async () => {
    list();
    post().reply(201, comment(2));
    list(old(1), comment(2));
    patch(1).reply(200, comment(1));
    api().delete(`${R}/issues/comments/2`).reply(204);
    expect(await upsert()).toEqual(comment(1));
  });

  test.each([true, false])("comments once after a 502 (stored: %s)", async (isStored) => {
    list();
    post().reply(502);
    if (!isStored) {
      list();
      post().reply(201, comment(1));
    } else list(comment(1));
    list(comment(1));
    expect(await upsert()).toEqual(comment(1));
  });

  test("takes the oldest 100 copies in one call, and the rest in the next", async () => {
    const copies = new Map(Array.from({ length: 105 }, (_, index) => [index + 1, comment(index + 1)]));
    const { github } = stage({
      "GET /issues/7/comments": (request) => paged(request, [...copies.values()]),
      "DELETE /issues/comments/(\\d+)": (_, id) => (copies.delete(Number(id)) ? noContent() : notFound()),
    });
    const params = { repo, issue_number: 7, marker: "size", body: "New", author: "me" };
    await github.issues.upsertComment(params);
    expect([...copies.keys()]).toEqual([1, 101, 102, 103, 104, 105]);
    await github.issues.upsertComment(params);
    expect([...copies.keys()]).toEqual([1]);
  });

  test("finds an edit whose reply was lost", async () => {
    list(old(1));
    patch(1).reply(502);
    api().get(`${R}/issues/comments/1`).reply(200, comment(1));
    expect(await upsert()).toEqual(comment(1));
  });

  test("gives the comment that it made, even if the look for duplicates fails", async () => {
    list();
    post().reply(201, comment(1));
    api().get(`${LIST}?per_page=100`).reply(502);
    const methods: string[] = [];
    const { issues } = client({ hooks: { onRequest: ({ method }) => methods.push(method) } });
    expect(await issues.upsertComment({ repo, issue_number: 7, marker: "size", body: "New" })).toEqual(comment(1));
    expect(methods).toEqual(["GET", "POST", "GET"]);
  });

  test.each([
    { marker: "" },
    { marker: "a --> b" },
    { marker: "<!-- a --> b -->" },
    { marker: "a\nb" },
    { body: "" },
    { author: "" },
    { issue_number: undefined },
  ])("refuses %o", (params) => expect(upsert(params)).rejects.toMatchObject({ parameter: Object.keys(params)[0] }));
});

describe("close and reopen", () => {
  const issue = { repo, issue_number: 7 };
  const reply = (fields: object) => ({ id: 1, number: 7, ...fields });

  test.each([
    ["issues", "close", issue, { state: "closed" }],
    [
      "issues",
      "close",
      { ...issue, state_reason: "duplicate", duplicate_issue_id: 3 },
      { state: "closed", state_reason: "duplicate", duplicate_issue_id: 3 },
    ],
    ["issues", "reopen", issue, { state: "open" }],
    ["pulls", "close", { repo, pull_number: 7 }, { state: "closed" }],
  ])("%s.%s(%o) sends only the state", async (resource, method, params, body) => {
    api().patch(`${R}/${resource}/7`, body).reply(200, reply(body));
    expect(await (client() as any)[resource][method](params).withResponse()).toMatchObject({ status: 200, data: body });
  });

  test.each([
    [{ state: "closed", state_reason: "not_planned" }, 0],
    [{ state: "closed", state_reason: "completed" }, 1],
    [{ state: "open" }, 1],
  ])("after a 502 that left the issue %o, sends %i more", async (found, more) => {
    const body = { state: "closed", state_reason: "not_planned" } as const;
    api().patch(`${R}/issues/7`, body).reply(502).get(`${R}/issues/7`).reply(200, reply(found));
    if (more) api().patch(`${R}/issues/7`, body).reply(200, reply(body));
    expect(await client().issues.close({ ...issue, state_reason: "not_planned" })).toMatchObject(body);
  });

  test("with retry: false, sends once", async () => {
    api()
      .patch(`${R}/issues/7`)
      .reply(502)
      .get(`${R}/issues/7`)
      .reply(200, reply({ state: "open" }));
    await expect(client().issues.close(issue, { retry: false })).rejects.toThrow(BadGatewayError);
  });

  test.each([{ title: "x" }, { state: "open" }, { issue_number: undefined }])("refuses %o", (change: object) =>
    expect(client().issues.close({ ...issue, ...change })).rejects.toThrow(ArgumentError),
  );
});

test("issues.list lists a repository's issues, or without one the user's, but not for an unset variable", async () => {
  api()
    .get(`${R}/issues?per_page=100`)
    .reply(200, [{ id: 1, number: 1 }]);
  api()
    .get("/issues?state=all&per_page=100")
    .reply(200, [{ id: 2, number: 2 }]);
  const { issues } = client();
  expect([await issues.list(repo).all(), await issues.list({ state: "all" }).all()]).toMatchObject([
    [{ id: 1 }],
    [{ id: 2 }],
  ]);
  await expect(issues.list({ repo: undefined } as any).all()).rejects.toThrow(ArgumentError);
});

describe("media types", () => {
  const pull = { repo, pull_number: 7 };
  const accepting = (type: string) => api().matchHeader("accept", `application/vnd.github.${type}`);

  test("a pull request's diff, patch and JSON share a URL and an ETag, and no cache entry", async () => {
    const headers = { etag: '"1"', "content-type": "application/json" };
    const { pulls } = client();
    const fresh = (type: string) =>
      accepting(type)
        .get(`${R}/pulls/7`)
        .matchHeader("if-none-match", (value) => !value);
    api().get(`${R}/pulls/7`).reply(200, { id: 1, number: 7 }, headers);
    fresh("diff").reply(200, "diff --git a/é b/é\r\n", headers);
    fresh("patch").reply(200, "From abc\n", headers);
    accepting("diff").get(`${R}/pulls/7`).matchHeader("if-none-match", '"1"').reply(304);

    expect(await pulls.get(pull)).toMatchObject({ number: 7 });
    expect([await pulls.getDiff(pull), await pulls.getPatch(pull), await pulls.getDiff(pull)]).toEqual([
      "diff --git a/é b/é\r\n",
      "From abc\n",
      "diff --git a/é b/é\r\n",
    ]);
  });

  test("an empty diff is an empty string, and one that is too large is an error", async () => {
    accepting("diff").get(`${R}/pulls/7`).reply(200, "");
    accepting("diff")
      .get(`${R}/pulls/7`)
      .reply(406, { message: "The diff exceeded the maximum number of files (300).", errors: [{ code: "too_large" }] });
    expect(await client().pulls.getDiff(pull)).toBe("");
    await expect(client().pulls.getDiff(pull)).rejects.toThrow(NotAcceptableError);
  });

  test("full gives body_html, also from a job", async () => {
    const issue = { id: 1, number: 7, body_html: "<p>Hi</p>" };
    accepting("full+json").get(`${R}/issues/7`).reply(200, issue).patch(`${R}/issues/7`).reply(200, issue);
    const { issues } = client();
    for (const method of ["get", "close"] as const) {
      expect((await issues[method]({ repo, issue_number: 7 }, { media: "full" })).body_html).toBe("<p>Hi</p>");
    }
  });

  test("text-match gives text_matches, also in a complete search", async () => {
    const items = [{ id: 1, number: 1, text_matches: [{ fragment: "a crash" }] }];
    accepting("text-match+json")
      .get("/search/issues")
      .query(true)
      .twice()
      .reply(200, { total_count: 1, incomplete_results: false, items });
    for (const method of ["issues", "allIssues"] as const) {
      const hit = await client().search[method]({ q: "crash" }, { media: "text-match" }).first();
      expect(hit?.text_matches).toEqual([{ fragment: "a crash" }]);
    }
  });

  test("star gives starred_at, on every page", async () => {
    const star = (id: number) => ({ starred_at: `202${id}-01-01T00:00:00Z`, user: { id } });
    accepting("star+json")
      .get(`${R}/stargazers?per_page=100`)
      .reply(200, [star(1)], nextPage(`${R}/stargazers`));
    accepting("star+json")
      .get(`${R}/stargazers?page=2`)
      .reply(200, [star(2)]);
    expect(await client().activity.listStargazersForRepo(repo, { media: "star" }).all()).toEqual([star(1), star(2)]);
  });
});
