import { json, notFound, type Seen, stage } from "./stage.js";

export interface Doc {
  id: number;
  /** Seconds since 1970. */
  time: number;
}

export const at = (time: string) => Date.parse(time) / 1000;
const iso = (seconds: number) => new Date(seconds * 1000).toISOString().replace(".000", "");

/** Numbers from 0 to 1 that are the same for a seed. */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

type Part = [count: number, start: string, seconds: number];

export const YEAR = 365 * 86_400;
const repeat = (count: number, part: (index: number) => Part) =>
  Array.from({ length: count }, (_, index) => part(index));

/** 25,000 hits in pages of 100. */
export const LEAST_REQUESTS = 250;
/** Ways to spread 25,000 hits. */
export const SPREADS: Record<string, Part[]> = {
  "A thin decade, and a busy year, day, minute and second": [
    [1100, "2009-01-01", 10 * YEAR],
    [9000, "2023-01-01", YEAR],
    [8000, "2021-06-01", 86_400],
    [6000, "2016-03-04T05:06:00Z", 60],
    [900, "2019-09-09T09:09:09Z", 1],
  ],
  "Doubling every year": [100, 200, 400, 800, 1600, 3200, 6400, 12_300].map((count, year) => [
    count,
    `${2018 + year}-01-01`,
    YEAR,
  ]),
  "A launch, then a long decline": repeat(10, (step) => [2500, "2018-05-01", 600 * 4 ** step]),
  "50 bursts of a minute, months apart": repeat(50, (index) => [500, iso(at("2012-01-01") + index * 8_000_000), 60]),
  "20 bursts of a minute, each over the cap": repeat(20, (index) => [1250, iso(at("2012-01-01") + index * 2e7), 60]),
  "One import, 40 hits a second": [
    [24_000, "2022-02-02", 600],
    [1000, "2010-01-01", 15 * YEAR],
  ],
  "Batches of 250 in one second": repeat(100, (index) => [250, iso(at("2024-01-01") + index * 86_400), 1]),
  "Batches of 125 in one second": repeat(200, (index) => [125, iso(at("2024-01-01") + index * 86_400), 1]),
};

/** Each part's hits, spread at random over its seconds. */
export function spread(parts: Part[], seed = 1): Doc[] {
  const random = seeded(seed);
  return parts
    .flatMap(([count, start, seconds]) =>
      Array.from({ length: count }, () => at(start) + Math.floor(random() * seconds)),
    )
    .map((time, index) => ({ id: index + 1, time }));
}

const SHOW: Record<string, (doc: Doc) => object> = {
  issues: ({ id, time }) => ({ id, created_at: iso(time) }),
  repositories: ({ id, time }) => ({ id, created_at: iso(time) }),
  users: ({ id }) => ({ id, login: `user${id}` }),
  // Two repositories share each commit.
  commits: ({ id, time }) => ({
    id,
    sha: `${id >> 1}`,
    repository: { id: id % 2 },
    commit: { author: { date: iso(time) }, committer: { date: iso(time + 7200).replace("Z", ".000+02:00") } },
  }),
};

/** A search that stops at 1,000 hits, and honours only the last date qualifier. */
export function searchStage(docs: Doc[]) {
  const world = {
    docs,
    /** The order without a sort, and within one second. */
    rank: ({ id }: Doc) => Math.imul(id, 2654435761) >>> 0,
    sorts: true,
    filtersByDate: true,
    isIncomplete: (_request: Seen) => false,
  };
  const staged = stage(
    {
      "GET /search/(\\w+)": (request, kind) => {
        const { q, sort, order, page = "1", per_page } = request.query;
        const end = Number(page) * Number(per_page);
        if (end > 1000) return json({ message: "Only the first 1000 search results are available" }, 422);
        const [from, to] = rangeIn(world.filtersByDate ? q : "");
        const direction = sort === undefined || !world.sorts ? 0 : order === "asc" ? 1 : -1;
        const hits = matching(world.docs, direction, world.rank, from, to);
        const items = hits.slice(end - Number(per_page), end).map(SHOW[kind]);
        return json({ total_count: hits.length, incomplete_results: world.isIncomplete(request), items });
      },
      "GET /users/user(\\d+)": (_, id) => {
        const doc = world.docs.find((candidate) => candidate.id === Number(id));
        return doc ? json({ created_at: iso(doc.time) }) : notFound();
      },
    },
    { validation: "off", cache: false },
  );
  return Object.assign(world, { staged, search: staged.github.search });
}

let sorted: { key: unknown[]; docs: Doc[]; times: Float64Array; last?: { range: string; hits: Doc[] } } | undefined;

/** It sorts again only when `docs` or `rank` is another object, so a test that changes the hits gives a new array. */
function matching(docs: Doc[], direction: number, rank: (doc: Doc) => number, from: number, to: number): Doc[] {
  const key = [docs, direction, rank];
  if (!sorted || key.some((part, index) => part !== sorted?.key[index])) {
    const inOrder = docs.toSorted((a, b) => direction * (a.time - b.time) || rank(a) - rank(b));
    sorted = { key, docs: inOrder, times: Float64Array.from(inOrder, ({ time }) => time) };
  }
  const { times } = sorted;
  if (direction === 0) {
    const range = `${from}..${to}`;
    if (sorted.last?.range !== range) {
      sorted.last = { range, hits: sorted.docs.filter((_, index) => times[index] >= from && times[index] <= to) };
    }
    return sorted.last.hits;
  }
  const [near, far] = direction === 1 ? [from, to] : [-to, -from];
  const before = (limit: number) => {
    let [low, high] = [0, times.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (direction * times[middle] < limit) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return sorted.docs.slice(before(near), before(far + 1));
}

function rangeIn(q: string): [number, number] {
  const value = [...q.matchAll(/(?:^| )(?:created|\w+-date):(\S+)/g)].at(-1)?.[1];
  if (value === undefined) return [-Infinity, Infinity];
  if (value.startsWith(">=")) return [at(value.slice(2)), Infinity];
  if (value.startsWith("<=")) return [-Infinity, at(value.slice(2))];
  return value.split("..").map(at) as [number, number];
}
