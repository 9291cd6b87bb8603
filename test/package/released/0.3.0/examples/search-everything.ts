// Counts a repository's issues by year, however many there are.
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;

const hits = github.search.allIssues({ q: `repo:${repo} is:issue`, order: "asc" });
const byYear = new Map<string, number>();
for await (const { created_at } of hits) {
  const year = created_at.slice(0, 4);
  byYear.set(year, (byYear.get(year) ?? 0) + 1);
}

for (const [year, count] of byYear) console.log(`${year}: ${count}`);
if (hits.truncated) console.warn("GitHub left some hits out.");
