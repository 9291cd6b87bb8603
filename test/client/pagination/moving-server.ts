// A server whose one list changes between requests. It shares no code with the client or the fake.
import type { ClientOptions } from "hubwright";
import { empty, json, type Sent, stub } from "../../support/stub.js";

export interface Item {
  id: number;
  name: string;
  created: number;
  updated: number;
  comments: number;
  /** How often it has been edited. */
  version: number;
}

export interface Setting {
  length: number;
  /** How many items were made, and last changed, in each second. */
  perSecond?: number;
  /** `cursor` is how GitHub pages a repository's issues, and `bare` has numbers and no last link. */
  paging?: "numbered" | "bare" | "cursor";
  /** The most items that it gives of a list. */
  cap?: number;
  /** Runs before each read, and may answer in its place. */
  beforeRead?: (request: Sent, count: number) => unknown;
  options?: ClientOptions;
}

const START = Date.parse("2026-01-01T00:00:00Z") / 1000;
export const timeOf = (seconds: number) => new Date(seconds * 1000).toISOString().replace(".000", "");

export function movingServer({ length, perSecond = 1, paging = "numbered", cap, beforeRead, options }: Setting) {
  const items = new Map<number, Item>();
  let lastId = 0;
  const server = {
    items,
    now: START,
    reads: 0,
    add(): Item {
      const id = ++lastId;
      // Names and comments are in no relation to age.
      const item = {
        id,
        name: `n${(id * 7919) % 10_007}`,
        created: server.now,
        updated: server.now,
        comments: id % 7,
        version: 0,
      };
      items.set(id, item);
      return item;
    },
    edit(id: number, at = server.now) {
      const item = items.get(id);
      if (item) items.set(id, { ...item, updated: at, comments: item.comments + 1, version: item.version + 1 });
    },
    connect: (more?: ClientOptions) => stub(answer, { cache: false, ...options, ...more }),
  };
  for (let count = 1; count <= length; count++) {
    server.add();
    if (count % perSecond === 0) server.now++;
  }

  async function answer(request: Sent): Promise<Response> {
    const { method, url } = request;
    const id = Number(url.pathname.split("/").at(-1));
    if (method === "DELETE") return items.delete(id) ? empty() : empty(404);
    if (method === "POST") return json(server.add());
    if (method === "PATCH") return json(server.edit(id) ?? {});
    const own = await beforeRead?.(request, ++server.reads);
    return own instanceof Response ? own : list(url);
  }

  function list(url: URL): Response {
    const query = url.searchParams;
    const kind = url.pathname.split("/").at(-1);
    const isBranches = kind === "branches";
    const sort = (query.get("sort") ?? (isBranches || kind === "labels" ? "name" : "created")) as keyof Item;
    const sign = sort === "name" || query.get("direction") === "asc" ? 1 : -1;
    const compare = (a: Item, b: Item) => sign * (a[sort] < b[sort] ? -1 : a[sort] > b[sort] ? 1 : a.id - b.id);
    const since = Date.parse(query.get("since") ?? "") / 1000 || 0;
    const all = [...items.values()].filter(({ updated }) => updated >= since).sort(compare);
    const shown = all.slice(0, cap);

    const size = Math.min(Number(query.get("per_page") ?? 30), 100);
    const page = Number(query.get("page") ?? 1);
    const after = query.get("after") && JSON.parse(atob(query.get("after") as string));
    const start = after ? shown.filter((item) => compare(item, after) <= 0).length : (page - 1) * size;
    const found = shown.slice(start, start + size);
    const linkTo = (relation: string, fields: Record<string, string | number>) => {
      const target = new URL(url.href.replace("/repos/acme/widget", "/repositories/1"));
      for (const [name, value] of Object.entries(fields)) target.searchParams.set(name, `${value}`);
      return `<${target}>; rel="${relation}"`;
    };
    const links = page > 1 ? [linkTo("prev", { page: page - 1 })] : [];
    if (start + size < shown.length) {
      const cursor = paging === "cursor" ? { after: btoa(JSON.stringify(found.at(-1))) } : {};
      links.push(linkTo("next", { page: page + 1, ...cursor }));
      if (paging === "numbered") links.push(linkTo("last", { page: Math.ceil(shown.length / size) }));
    }

    const body = found.map(({ id, name, created, updated, comments, version }) =>
      isBranches
        ? { name, commit: { sha: `${version}`, id } }
        : {
            id,
            // Caches have an id alone.
            ...(kind !== "caches" && { node_id: `N_${id}` }),
            ...(kind !== "comments" && { number: id }),
            ...{ name, comments, version, created_at: timeOf(created), updated_at: timeOf(updated) },
          },
    );
    const field = { runs: "workflow_runs", caches: "actions_caches" }[kind as string];
    const headers = {
      date: new Date(server.now * 1000).toUTCString(),
      ...(links.length > 0 && { link: links.join(", ") }),
    };
    return json(field ? { total_count: all.length, [field]: body } : body, headers);
  }

  return Object.assign(server, server.connect());
}

export const idOf = (item: any): number => item.id ?? item.commit.id;

/** Whole numbers below a bound, the same for each seed. */
export function seeded(seed: number): (below: number) => number {
  let state = seed * 2_654_435_761 + 1;
  return (below) => {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}
