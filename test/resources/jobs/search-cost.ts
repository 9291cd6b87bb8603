// `npx tsx test/resources/jobs/search-cost.ts`: prints the requests that 25,000 hits cost, for docs/project/testing.md.
// It fails if a hit is missed or repeated.
import { type Doc, LEAST_REQUESTS, SPREADS, searchStage, spread } from "./support/search.js";

const SEEDS = [1, 2, 3];
const SEARCHES = [
  ["`allIssues`", "allIssues"],
  ["`allCommits`", "allCommits"],
  ["`allUsers`", "allUsers"],
  ["`allRepos`", "allRepos"],
  ["…oldest ranked first", "allRepos", ({ time }: Doc) => time],
  ["…newest ranked first", "allRepos", ({ time }: Doc) => -time],
] as const;

console.log(`| Spread | ${SEARCHES.map(([label]) => label).join(" | ")} |\n|---|${"--:|".repeat(SEARCHES.length)}`);
for (const [name, parts] of Object.entries(SPREADS)) {
  const cells: string[] = [];
  for (const [label, method, rank] of SEARCHES) {
    let most = 0;
    for (const seed of SEEDS) {
      const world = searchStage(spread(parts, seed));
      world.rank = rank ?? world.rank;
      const ids = (await world.search[method]({ q: "is:public" }).all()).map(({ id }: any) => id);
      if (ids.length !== 25_000 || new Set(ids).size !== 25_000) throw new Error(`${name}, ${label}: the wrong hits`);
      most = Math.max(most, world.staged.requests.length);
    }
    cells.push(`${most} (${(most / LEAST_REQUESTS).toFixed(2)})`);
  }
  console.log(`| ${name} | ${cells.join(" | ")} |`);
}
