// The uses that only read, and so can run on GitHub. Each prints the call that it makes, and then what came of it.
import type { Client } from "hubwright";

const MOST_PAGES = 5;

/** Prints GitHub's text without the characters that a terminal would obey. */
export function say(line: string): void {
  console.log(line.replace(/[\p{Cc}\p{Bidi_Control}]/gu, " "));
}

export async function getRepository(github: Client, repo: string): Promise<void> {
  say(`  repos.get("${repo}")`);
  const { full_name, default_branch, stargazers_count, created_at } = await github.repos.get(repo);
  say(`    ${full_name}: branch ${default_branch}, ${stargazers_count} stars, created ${created_at}`);
}

export async function walkIssues(github: Client, repo: string): Promise<void> {
  say(`  issues.list({ repo: "${repo}", per_page: 3 })`);
  let pages = 0;
  for await (const { items, next } of github.issues.list({ repo, per_page: 3 }).pages()) {
    say(`    page ${++pages}: ${items.map(({ number, title }) => `#${number} ${title}`).join(", ") || "no issues"}`);
    if (pages === MOST_PAGES && next) return say("    (the other pages are never fetched)");
  }
}

export function showRateLimit(github: Client): void {
  say("  rateLimit.current()");
  const quota = github.rateLimit.current();
  if (!quota) say("    this server has no rate limit");
  else say(`    ${quota.remaining} of ${quota.limit} requests left, until ${quota.resetsAt.toISOString()}`);
}
