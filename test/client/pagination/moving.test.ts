// What walks promise about a list that changes while it is read. `SEEDS=5000` tries more histories.
import type { Client, Paginator, RequestOptions } from "hubwright";
import { describe, expect, test, vi } from "vitest";
import { json, R, repo, stub } from "../../support/stub.js";
import { collect, next, range } from "./list-server.js";
import { idOf, movingServer, type Setting, seeded } from "./moving-server.js";

const SEEDS = range(Number(process.env.SEEDS ?? 8));

type ListOf = (github: Client, options?: RequestOptions) => Paginator<any>;
const issues =
  (sort: "created" | "updated" | "comments", direction: "asc" | "desc"): ListOf =>
  (github, options) =>
    github.issues.list({ repo, sort, direction }, options);
const deployments: ListOf = (github, options) => github.deployments.list({ repo }, options);
const runs: ListOf = (github, options) => github.actions.listWorkflowRunsForRepo(repo, options);
const branches: ListOf = (github, options) => github.repos.listBranches(repo, options);

const LISTS: [string, ListOf][] = [
  ["deployments", deployments],
  ["workflow runs", runs],
  ["branches", branches],
  ["labels", (github, options) => github.issues.listLabelsForRepo(repo, options)],
  ["caches", (github, options) => github.actions.getActionsCacheList({ repo, sort: "created_at" }, options)],
  ["a raw route", (github, options) => github.paginate(`GET ${R}/gizmos`, {}, options)],
  ...(["created", "updated", "comments"] as const).flatMap((sort) =>
    (["asc", "desc"] as const).map((direction): [string, ListOf] => [
      `issues by ${sort}, ${direction}`,
      issues(sort, direction),
    ]),
  ),
];

const write = (github: Client, method: string, id: number | "") => github.request(`${method} ${R}/issues/${id}`);
const sorted = (ids: Iterable<number>) => [...ids].sort((a, b) => a - b);

/** A seeded list, which other people change between any two reads if `isBusy`. */
function history(seed: number, name: string, isBusy: boolean) {
  const random = seeded(seed);
  const pick = <T>(...choices: T[]) => choices[random(choices.length)] as T;
  const perPage = pick(10, 25, 100);
  const touched = new Set<number>();
  const change = () => {
    const id = pick(...server.items.keys());
    const what = pick("remove", "add", "edit");
    touched.add(what === "add" ? server.add().id : id);
    if (what === "remove") server.items.delete(id);
    if (what === "edit") server.edit(id);
  };
  const server = movingServer({
    length: perPage + random(4 * perPage),
    perSecond: pick(1, 7, 2 * perPage),
    paging: name.startsWith("issues") ? pick("numbered", "bare", "cursor") : pick("numbered", "bare"),
    options: { perPage },
    beforeRead: () => {
      server.now += pick(0, 0, 1, 3);
      if (isBusy) for (let left = pick(0, 1, 1, 2, 4); left > 0; left--) change();
    },
  });
  const initial = [...server.items.keys()];
  return { server, random, pick, touched, initial, lasting: () => initial.filter((id) => server.items.has(id)) };
}

/** Checks that no item came twice, unless `mayComeAgain` and it had changed. */
function expectNoRepeats(given: any[], mayComeAgain: boolean, seed: number) {
  const keys = given.map((item) => `${idOf(item)} ${mayComeAgain ? item.updated_at : ""}`);
  expect(
    keys.filter((key, index) => keys.indexOf(key) !== index),
    `repeats, seed ${seed}`,
  ).toEqual([]);
}

function expectAll(ids: number[], given: any[], seed: number) {
  const found = new Set(given.map(idOf));
  expect(
    ids.filter((id) => !found.has(id)),
    `skipped, seed ${seed}`,
  ).toEqual([]);
}

describe.each(LISTS)("%s", (name, listOf) => {
  const isByUpdate = name.includes("updated");
  // An item that others can move to any place may dodge every lap. The walk then says so.
  const canDodge = name.includes("comments");

  test("a loop that removes, edits and adds items meets each once", async () => {
    for (const seed of SEEDS) {
      const { server, random, initial, pick } = history(seed, name, false);
      const list = listOf(server.github);
      const [removes, edits, adds] = pick([10, 0, 0], [0, 10, 0], [5, 5, 0], [1, 1, 1], [3, 3, 3]) as number[];
      const given: any[] = [];
      for await (const item of list) {
        given.push(item);
        const roll = random(10);
        if (roll < removes) await write(server.github, "DELETE", idOf(item));
        else if (roll < removes + edits) await write(server.github, "PATCH", idOf(item));
        else if (roll < removes + edits + adds) await write(server.github, "POST", "");
      }
      expectAll(initial, given, seed);
      expectNoRepeats(given, false, seed);
      if (!canDodge) expect(list.truncated, `seed ${seed}`).toBe(false);
    }
  });

  test("a stable walk gives every lasting item once, while the loop and others change the list", async () => {
    for (const seed of SEEDS) {
      const { server, random, lasting, pick } = history(seed, name, true);
      const list = listOf(server.github, { stable: true });
      const writes = pick(0, 0, 2);
      const given: any[] = [];
      for await (const item of list) {
        given.push(item);
        if (random(10) < writes && server.items.has(idOf(item)))
          await write(server.github, pick("DELETE", "PATCH"), idOf(item));
      }
      if (!canDodge) expect(list.truncated, `seed ${seed}`).toBe(false);
      if (!list.truncated) expectAll(lasting(), given, seed);
      expectNoRepeats(given, isByUpdate, seed);
    }
  });

  test("a stable walk that a new client resumes at each page skips nothing in silence", async () => {
    let cut = 0;
    for (const seed of SEEDS) {
      const { server, lasting } = history(seed, name, true);
      const given: any[] = [];
      let list: Paginator<any>;
      let from: string | undefined;
      do {
        list = listOf(server.connect().github, { stable: true });
        const { value: page } = await list.pages({ from }).next();
        given.push(...page.items);
        from = page.next;
      } while (from !== undefined);
      if (list.truncated) cut++;
      else expectAll(lasting(), given, seed);
      // A cursor names only the last items, so one that has moved since an earlier page may come again.
      if (!isByUpdate && !canDodge) expectNoRepeats(given, false, seed);
    }
    if (!canDodge && name !== "labels") expect(cut).toBe(0);
  });

  test("a list that stands still is read with one request for each page, and with few more if stable", async () => {
    const server = movingServer({ length: 2050, perSecond: 150 });
    server.now += 60;
    const plain = await collect(listOf(server.github));
    const asked = server.sent.map(
      ({ url }) => `${url.searchParams.get("page") ?? 1} of ${url.searchParams.get("per_page")}`,
    );
    expect(asked).toEqual(range(21).map((page) => `${page} of 100`));
    expect(await collect(listOf(server.github, { stable: true }))).toEqual(plain);
    expect(server.reads - 21).toBeLessThanOrEqual(1.3 * 21);
  });
});

describe("a plain walk", () => {
  /** `change` runs once, before the read with the number `at`. */
  const changedAt = (
    at: number,
    change: (server: ReturnType<typeof movingServer>) => void,
    setting?: Partial<Setting>,
  ) => {
    const server = movingServer({ length: 450, beforeRead: (_, count) => count === at && change(server), ...setting });
    return server;
  };

  test("deletes all of 250 deployments, and warns of nothing", async () => {
    const warn = vi.fn();
    const { github, items } = movingServer({ length: 250, options: { logger: { warn } } });
    const list = github.deployments.list({ repo });
    for await (const { id } of list) await github.deployments.delete({ repo, deployment_id: id });
    expect([items.size, list.truncated, warn.mock.calls]).toEqual([0, false, []]);
  });

  test("deletes all through map, with writes in flight while a page is read", async () => {
    const { github, items } = movingServer({ length: 450 });
    const remove = async ({ id }: any) => {
      await new Promise((resolve) => setImmediate(resolve));
      await write(github, "DELETE", id);
    };
    expect(await deployments(github).map(remove, { concurrency: 30 }).all()).toHaveLength(450);
    expect(items.size).toBe(0);
  });

  test("never goes back before the page that it was told to start at", async () => {
    const { github, items } = movingServer({ length: 450 });
    for await (const { id } of github.deployments.list({ repo, page: 2 })) await write(github, "DELETE", id);
    expect(sorted(items.keys())).toEqual(range(450).slice(350));
  });

  test("does not meet the items that it adds to the front", async () => {
    const { github } = movingServer({ length: 250 });
    const given = [];
    for await (const { id } of deployments(github)) {
      if (given.push(id) > 250) break;
      for (const _ of range(3)) await write(github, "POST", "");
    }
    expect(sorted(given)).toEqual(range(250));
  });

  test("takes no write from before it began for a sign", async () => {
    const { github, paths } = movingServer({ length: 251 });
    await write(github, "DELETE", 1);
    await collect(deployments(github));
    expect(paths().map((path) => path.split("?")[1])).toEqual([
      undefined,
      "per_page=100",
      "per_page=100&page=2",
      "per_page=100&page=3",
    ]);
  });

  test.each([2, 3, 5])("skips nothing when a count falls before read %i", async (at) => {
    const { github } = changedAt(at, ({ items }) => range(5).map((id) => items.delete(451 - id)));
    const list = runs(github);
    expect([sorted((await list.all()).map(idOf)), list.truncated]).toEqual([range(450), false]);
  });

  test.each([deployments, branches])("gives nothing twice when it goes back to its first page (%#)", async (listOf) => {
    const { github } = changedAt(3, ({ items }) => items.delete(idOf(given[0])), { length: 301 });
    const given: any[] = [];
    for await (const item of listOf(github)) given.push(item);
    expect(sorted(given.map(idOf))).toEqual(range(301));
  });

  test("keeps the overlap out of a page's data, and still knows the number of pages", async () => {
    const { github } = movingServer({ length: 450 });
    const pages = [];
    for await (const page of runs(github).pages()) if (pages.push(page)) await github.request("PATCH /gists/0");
    expect(pages.flatMap(({ data }: any) => data.workflow_runs.map(idOf))).toEqual(range(450).reverse());
    expect(new Set(pages.map(({ totalPages }) => totalPages))).toEqual(new Set([5]));
  });

  test("keeps two items that have no id and look the same", async () => {
    const notes = range(250).map((line) => ({ line: line === 150 ? 20 : line }));
    const { github } = stub(({ url }) => {
      const [size, page] = [Number(url.searchParams.get("per_page")), Number(url.searchParams.get("page") ?? 1)];
      return json(
        notes.slice((page - 1) * size, page * size),
        page * size < 250 ? next(`/x?per_page=${size}&page=${page + 1}`) : {},
      );
    });
    expect(await github.paginate("/x", {}, { stable: true }).all()).toEqual(notes);
  });

  test("that starts at a later page follows its items when earlier ones go", async () => {
    const { github } = changedAt(2, ({ items }) => range(25).map((id) => items.delete(451 - id)));
    const list = github.deployments.list({ repo, page: 3, per_page: 10 }, { stable: true });
    expect((await list.all()).map(idOf)).toEqual(range(430).reverse());
  });

  test("sorted by update, finds an item that was edited in the newest one's second", async () => {
    const server = changedAt(2, ({ edit, now }) => edit(5, now - 1));
    expect(sorted((await issues("updated", "desc")(server.github, { stable: true }).all()).map(idOf))).toEqual(
      range(450),
    );
  });

  test("goes back for what it skipped, when the last link shows removals only later", async () => {
    const beforeRead = (_: unknown, count: number) =>
      count > 1 && count < 5 && range(20).map((id) => server.items.delete(490 - 20 * count - id + 1));
    const server = movingServer({ length: 450, beforeRead });
    expect(sorted((await collect(deployments(server.github))).map(idOf))).toEqual(range(450));
  });

  test.each([
    ["asc", 5],
    ["desc", 5],
  ] as const)("sorted by update, %s, skips nothing when someone edits an item", async (direction, id) => {
    const server = changedAt(3, ({ edit }) => edit(id));
    const given = await collect(issues("updated", direction)(server.github));
    expect(sorted(new Set(given.map(idOf)))).toEqual(range(450));
    expect(given.at(-1).id === id || direction === "asc").toBe(true);
    expect(given.filter((item) => item.id === id).map(({ version }) => version)).toEqual(
      direction === "asc" ? [0, 1] : [1],
    );
  });

  test("sorted by update, keeps only an item's new form in all(), also through filter and map", async () => {
    const read = (more: (list: Paginator<any>) => any) =>
      more(issues("updated", "asc")(changedAt(3, ({ edit }) => edit(5)).github)).all();
    const all = await read((list) => list);
    expect([all.length, all.at(-1)]).toEqual([450, expect.objectContaining({ id: 5, version: 1 })]);
    const unedited = await read((list) => list.filter(({ version }) => version === 0).map(idOf));
    expect(sorted(unedited)).toEqual(range(450).filter((id) => id !== 5));
  });

  test("sorted by update, gives again what others edit and not what the loop does", async () => {
    const { github } = changedAt(3, ({ edit }) => edit(5));
    const given = [];
    for await (const { id } of issues("updated", "asc")(github))
      if (given.push(id) && id % 2 === 0) await write(github, "PATCH", id);
    expect(sorted(given)).toEqual(sorted([...range(450), 5]));
  });

  test("sorted by update, ends though another program edits each item that it gives", async () => {
    const server = movingServer({ length: 250 });
    const given = [];
    for await (const { id } of issues("updated", "asc")(server.github, { stable: true })) {
      if (given.push(id) > 2000) break;
      server.edit(id, ++server.now);
    }
    expect([new Set(given).size, given.length <= 4 * 250]).toEqual([250, true]);
  });

  test("says so where it has written and the pages cannot be made to overlap", async () => {
    // This server chooses its own page size, and a small one.
    const server = movingServer({ length: 100, beforeRead: ({ url }) => url.searchParams.set("per_page", "5") });
    const list = deployments(server.github);
    for await (const { id } of list) await write(server.github, "DELETE", id);
    expect([server.items.size > 0, list.truncated]).toEqual([true, true]);
  });

  test("finds its place on a route that gives smaller pages than it is asked for", async () => {
    const beforeRead: Setting["beforeRead"] = ({ url }) =>
      Number(url.searchParams.get("per_page")) > 30 && url.searchParams.set("per_page", "30");
    const { github, items } = movingServer({ length: 200, beforeRead });
    const list = github.paginate<any>(`GET ${R}/gizmos`);
    for await (const { id } of list) if (id % 2) await write(github, "DELETE", id);
    expect([items.size, list.truncated]).toEqual([100, false]);
  });

  test.each([1, 2, 7, 30])("with pages of %i keeps that size when it overlaps them", async (per_page) => {
    const { github } = movingServer({ length: 140 });
    const pages = await collect(github.deployments.list({ repo, per_page }, { stable: true }).pages());
    expect(pages.flatMap(({ items }) => items.map(idOf))).toEqual(range(140).reverse());
    expect(pages).toHaveLength(Math.ceil(140 / per_page));
  });

  test("asks for nothing beyond a cap when it overlaps", async () => {
    const server = movingServer({ length: 1200, cap: 1000 });
    const list = server.github.releases.list({ repo }, { stable: true });
    expect([(await list.all()).length, list.truncated]).toEqual([1000, true]);
    const ends = server.sent.map(
      ({ url }) => Number(url.searchParams.get("page") ?? 1) * Number(url.searchParams.get("per_page")),
    );
    expect(Math.max(...ends)).toBe(1000);
  });
});

describe("a cursor", () => {
  /** Takes one page for each cursor, as a batch program does. */
  async function hop(connect: () => Client, listOf: ListOf, work: (github: Client, item: any) => unknown) {
    const given: number[] = [];
    let list: Paginator<any>;
    let from: string | undefined;
    do {
      const github = connect();
      list = listOf(github);
      const { value: page } = await list.pages({ from }).next();
      for (const item of page.items) await (given.push(idOf(item)) && work(github, item));
      from = page.next;
    } while (from !== undefined && given.length < 5000);
    return { given, truncated: list.truncated };
  }

  test.each([
    ["the same client", "bare"],
    ["a new client", "numbered"],
  ] as const)("goes on in %s after the items of its page were deleted", async (who, paging) => {
    const server = movingServer({ length: 450, paging });
    const connect = () => (who === "a new client" ? server.connect() : server).github;
    const { given, truncated } = await hop(
      connect,
      deployments,
      (github, { id }) => id <= 440 && write(github, "DELETE", id),
    );
    expect([sorted(given), server.items.size, truncated]).toEqual([range(450), 10, false]);
  });

  test("goes on from the middle of a first page that it had to read again", async () => {
    const server = movingServer({ length: 40, options: { perPage: 10 } });
    const listOf: ListOf = (github) => deployments(github, { stable: true });
    const { given } = await hop(
      () => server.github,
      listOf,
      (_, { id }) => id % 10 > 0 && server.items.delete(id),
    );
    expect(given).toEqual(range(40).reverse());
  });

  test("takes no write from before it was made for a sign", async () => {
    const { github, paths } = movingServer({ length: 251 });
    await write(github, "DELETE", 1);
    const { given, truncated } = await hop(
      () => github,
      issues("comments", "asc"),
      () => {},
    );
    expect([given.length, truncated, paths().length]).toEqual([250, false, 4]);
  });

  test("of a stable walk by update, newest first, gives nothing twice while the list stands still", async () => {
    const server = movingServer({ length: 290, perSecond: 145 });
    const listOf: ListOf = (github) => issues("updated", "desc")(github, { stable: true });
    expect(
      (
        await hop(
          () => server.connect().github,
          listOf,
          () => {},
        )
      ).given,
    ).toEqual(range(290).reverse());
  });

  test("finds its place after many items were added in front", async () => {
    const server = movingServer({ length: 450 });
    const from = (await deployments(server.github).page(2)).next;
    for (const _ of range(730)) server.add();
    const pages = await collect(deployments(server.github).pages({ from }));
    expect(pages.flatMap(({ items }) => items.map(idOf))).toEqual(range(250).reverse());
  });

  test("says so when every item that it names has gone, and earlier ones have not", async () => {
    const server = movingServer({ length: 450 });
    const from = (await deployments(server.github).page(2)).next;
    for (const id of range(100)) server.items.delete(250 + id);
    const list = deployments(server.github);
    const pages = await collect(list.pages({ from }));
    expect([pages.flatMap(({ items }) => items.map(idOf)), list.truncated]).toEqual([range(250).reverse(), true]);
  });

  test("ends a batch program that edits each item of a list sorted by update", async () => {
    const server = movingServer({ length: 450 });
    const listOf: ListOf = (github) => issues("updated", "asc")(github, { stable: true });
    const { given, truncated } = await hop(
      () => server.connect().github,
      listOf,
      (_, { id }) => server.edit(id, ++server.now),
    );
    expect([new Set(given).size, given.length < 1200, truncated]).toEqual([450, true, true]);
  });
});
