import type { ChangeList, Client, ListChangedParams } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { describe, expect, test } from "vitest";
import { collect, range } from "../../client/pagination/list-server.js";
import { movingServer, type Setting, seeded, timeOf } from "../../client/pagination/moving-server.js";
import { empty, failure, R, repo } from "../../support/stub.js";

type ChangesOf = (github: Client, params: ListChangedParams) => ChangeList<any>;
const issues: ChangesOf = (github, params) => github.issues.listChanged(params);
const comments: ChangesOf = (github, params) => github.issues.listChangedComments(params);
const LISTS: [string, string, ChangesOf][] = [
  ["issues", "issues?state=all&", issues],
  ["comments", "issues/comments?", comments],
  ["pull requests", "pulls?state=all&", (github, params) => github.pulls.listChanged(params)],
  ["review comments", "pulls/comments?", (github, params) => github.pulls.listChangedReviewComments(params)],
];
const idsOf = (items: any[]) => [...new Set(items.map(({ id }) => id))].sort((a, b) => a - b);

/** A server whose last change was an hour ago. */
function quiet(setting: Setting) {
  const server = movingServer(setting);
  server.now += 3600;
  return server;
}

describe.each(LISTS)("the changes to %s", (name, path, changesOf) => {
  test("keep a mirror right through runs that break off, fail and see changes late", async () => {
    for (const seed of range(Number(process.env.SEEDS ?? 6))) {
      const random = seeded(seed);
      const pick = <T>(...choices: T[]) => choices[random(choices.length)] as T;
      const perPage = pick(10, 25, 100);
      let isBusy = true;
      const change = () => {
        const id = pick(...server.items.keys());
        const late = Math.max(server.items.get(id)?.updated ?? 0, server.now - 59);
        pick<() => unknown>(
          server.add,
          () => server.items.delete(id),
          () => server.edit(id),
          () => server.edit(id, late),
        )();
      };
      const server = movingServer({
        length: perPage + random(4 * perPage),
        perSecond: pick(1, 2 * perPage),
        paging: name === "issues" ? pick("numbered", "cursor") : pick("numbered", "bare"),
        options: { perPage, retry: false },
        beforeRead: () => {
          server.now += pick(0, 0, 1, 30);
          if (!isBusy) return;
          for (const _ of range(pick(0, 1, 3))) change();
          return random(12) === 0 ? empty(500) : undefined;
        },
      });
      const mirror = new Map<number, number>();
      let from: string | undefined;
      const run = async (most: number) => {
        const changes = changesOf(server.connect().github, { repo, from });
        try {
          for await (const { id, version } of changes) {
            if (most-- === 0) break;
            mirror.set(id, version);
          }
        } catch (error: any) {
          if (error.status !== 500) throw error;
        }
        from = changes.checkpoint;
      };

      for (const _ of range(random(10))) {
        await run(pick(0, 3, perPage, 2 * perPage + 1, -1));
        server.now += pick(0, 20, 100, 86_400);
        for (const _ of range(pick(0, 2, 2 * perPage))) change();
      }
      isBusy = false;
      await run(-1);
      const stale = [...server.items.values()].filter(({ id, version }) => mirror.get(id) !== version);
      expect(stale, `seed ${seed}`).toEqual([]);
    }
  });

  test("are all there in a first run, and cost one request when there are none", async () => {
    const server = quiet({ length: 250, perSecond: 150 });
    const first = changesOf(server.github, { repo });
    expect((await first.all()).length).toBe(250);
    server.sent.length = 0;
    expect(await collect(changesOf(server.github, { repo, from: first.checkpoint }))).toEqual([]);
    expect(server.paths()).toEqual([`${R}/${path}sort=updated&direction=desc&per_page=100`]);
  });
});

describe("a checkpoint", () => {
  const rest = async (github: Client, from: string) => idsOf(await issues(github, { repo, from }).all());

  test("lets a long first run go on where it stopped, however few items each run takes", async () => {
    const server = quiet({ length: 250 });
    const given: number[] = [];
    let from: string | undefined;
    for (const _ of range(7)) {
      const changes = issues(server.github, { repo, from });
      given.push(...(await changes.all({ limit: 40 })).map(({ id }) => id));
      from = changes.checkpoint;
    }
    expect(given).toEqual(range(250).reverse());
  });

  test("does not cover the item of a break, a failed all(), a count, or the work that map has not handed on", async () => {
    const server = quiet({
      length: 150,
      options: { retry: false },
      beforeRead: (_, count) => count === 2 && empty(500),
    });
    const [failed, counted, broken, mapped] = range(4).map(() => issues(server.github, { repo })) as ChangeList<any>[];
    await failure(failed.all());
    expect(await counted.count()).toBe(150);
    for await (const { id } of broken) if (id === 148) break;
    for await (const id of mapped.map(({ id }) => id, { concurrency: 20 })) if (id === 140) break;

    const left = await Promise.all(
      [failed, counted, broken, mapped].map((list) => rest(server.github, list.checkpoint)),
    );
    expect(left).toEqual([150, 150, 148, 140].map(range));
  });

  test("covers a page once the next is asked for, and is each page's cursor", async () => {
    const { github } = quiet({ length: 250 });
    const changes = issues(github, { repo });
    const pages = changes.pages();
    const { value: first } = await pages.next();
    expect(await rest(github, changes.checkpoint)).toHaveLength(250);
    await pages.next();
    expect([await rest(github, changes.checkpoint), changes.checkpoint]).toEqual([range(150), first.next]);
  });

  test("starts at since in a first run, and not in a later one", async () => {
    const { github, items } = quiet({ length: 250 });
    const since = timeOf(items.get(201)?.updated as number);
    const first = issues(github, { repo, since });
    expect(idsOf(await first.all())).toEqual(range(250).slice(200));
    expect(await issues(github, { repo, since: new Date(0), from: first.checkpoint }).all()).toEqual([]);
  });

  test("gets past GitHub's cap on comments, by since", async () => {
    // The cap is 30,000. This server's is lower, to keep the test quick, and shows by a last link that is out of reach.
    const server = quiet({ length: 700, cap: 300 });
    const fetch = async (url: string, init: RequestInit) => {
      const response = await server.fetch(url, init);
      const isCapped =
        !/rel="next"/.test(response.headers.get("link") ?? "") && /rel="prev"/.test(response.headers.get("link") ?? "");
      const since = Date.parse(new URL(url).searchParams.get("since") ?? "") / 1000 || 0;
      const count = [...server.items.values()].filter(({ updated }) => updated >= since).length;
      if (isCapped && count > 300)
        response.headers.append("link", `<${url.replace(/&page=\d+/, "&page=99")}>; rel="last"`);
      return response;
    };
    const changes = comments(server.connect({ fetch }).github, { repo });
    expect([idsOf(await changes.all()), changes.truncated]).toEqual([range(700), false]);
    expect(await comments(server.github, { repo, from: changes.checkpoint }).all()).toEqual([]);
  });

  test("does not move past a list that GitHub cut short", async () => {
    const server = quiet({ length: 5 });
    const fetch = async (url: string, init: RequestInit) => {
      const response = await server.fetch(url, init);
      response.headers.set("x-github-sso", "partial-results; organizations=1");
      return response;
    };
    const changes = issues(server.connect({ fetch }).github, { repo });
    await changes.all();
    expect([changes.truncated, await rest(server.github, changes.checkpoint)]).toEqual([true, range(5)]);
  });

  // Users have stored checkpoints like these, so they must work in every release.
  const FINISHED = "hwc1.eyJsaXN0IjoiMDA2MTQ4M2NjNWE2OTM1MyIsInN0YXRlIjp7InNpbmNlIjoxNzY3MjI1NjA4fX0.759fa8d2d0d5";
  const HALFWAY =
    "hwc1.eyJsaXN0IjoiMDA2MTQ4M2NjNWE2OTM1MyIsInN0YXRlIjp7InNpbmNlIjowLCJzd2VlcCI6eyJ1bnRpbCI6MTc2NzIyNTYwOCwiZnJvbSI6Imh3Mi5leUpzYVhOMElqb2lNalpsTTJKa05XRXlZalJrTjJVME1pSXNJbk4wWVhSbElqcDdJbkYxWlhKNUlqb2ljR1Z5WDNCaFoyVTlNeVp3WVdkbFBUSWlMQ0p3Y21WMmFXOTFjeUk2V3lKT1h6Z2dPQ0E0SWl3aVRsODNJRGNnTnlJc0lrNWZOaUEySURZaVhTd2ljR3hoWTJWeklqcGJNVGMyTnpJeU5UWXdOeXd4TnpZM01qSTFOakEyTERFM05qY3lNalUyTURWZExDSmlaV2RoYmlJNk1UYzJOekl5T1RJd09Dd2lZM0psWkdsMElqb3pMQ0p1WlhkbGMzUWlPbHRkTENKd2IzTnBkR2x2YmlJNk15d2lkRzkwWVd3aU9tNTFiR3dzSW14bGJtZDBhQ0k2T1N3aWMzUnlaWFJqYUNJNmV5SnpkR0Z5ZENJNk1Dd2laVzVrSWpvekxDSnNZWEpuWlhOMElqb3hNREI5TENKc1lYQWlPbnNpYm5WdFltVnlJam94TENKcGMwRjBVM1JoY25RaU9tWmhiSE5sTENKbWJHOXZjaUk2TUN3aWJtVjRkRVpzYjI5eUlqb3hOelkzTWpJMU5qQTRMQ0pvWVhOTmIzWmxjeUk2Wm1Gc2MyVXNJbWhoYzBkcGRtVnVJanAwY25WbGZTd2lkSEoxYm1OaGRHVmtJanBtWVd4elpTd2lhWE5EWVhKbFpuVnNJanAwY25WbGZYMC42YWJmMDU4ZjUyMDciLCJnaXZlbiI6WyI1QDE3NjcyMjU2MDQiXX19fQ.33e1b6fff49a";

  test("that was stored goes on", async () => {
    const server = quiet({ length: 8, options: { perPage: 3 } });
    const [whole, half] = [issues(server.github, { repo }), issues(server.github, { repo })];
    await whole.all();
    await half.all({ limit: 4 });
    expect([whole.checkpoint, half.checkpoint]).toEqual([FINISHED, HALFWAY]);
    server.edit(7);
    expect([await rest(server.github, FINISHED), await rest(server.github, HALFWAY)]).toEqual([[7], [1, 2, 3, 4, 7]]);
  });

  test.each<[string, ChangesOf, object, string]>([
    ["from", issues, { from: FINISHED.replace(".e", ".f") }, "is not the whole"],
    ["from", issues, { from: FINISHED.slice(0, -1) }, "is not the whole"],
    ["from", issues, { from: "" }, "is not the whole"],
    ["from", issues, { from: FINISHED.replace("hwc1", "hwc2") }, "newer release"],
    ["from", issues, { from: FINISHED, repo: "acme/other" }, "belongs to another list"],
    ["from", comments, { from: FINISHED }, "belongs to another list"],
    ["since", issues, { since: "yesterday" }, "a time such as"],
    ["state", issues, { state: "open" }, "issues.listChanged"],
  ])("is refused with a bad %s (%#), and nothing is sent", async (parameter, changesOf, params, message) => {
    const { github, sent } = quiet({ length: 1 });
    const error = await failure(changesOf(github, { repo, ...params }).all());
    expect([error.name, error.parameter, sent]).toEqual(["ArgumentError", parameter, []]);
    expect(error.message).toContain(message);
  });
});

test("the fake's closed issues and edited comments are changes", async () => {
  const fake = new FakeGitHub();
  fake.addRepo(repo);
  const github = fake.client({ validation: "strict" });
  const { number } = await github.issues.create({ repo, title: "Squeak" });
  const { id } = await github.issues.createComment({ repo, issue_number: number, body: "Loud" });
  const before = [github.issues.listChanged(repo), github.issues.listChangedComments(repo)];
  await Promise.all(before.map((changes) => changes.all()));
  await github.issues.close({ repo, issue_number: number });
  await github.issues.updateComment({ repo, comment_id: id, body: "Louder" });

  expect(await issues(github, { repo, from: before[0]?.checkpoint }).all()).toMatchObject([{ state: "closed" }]);
  expect(await comments(github, { repo, from: before[1]?.checkpoint }).all()).toMatchObject([{ body: "Louder" }]);
});
