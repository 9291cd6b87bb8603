// Finds the repositories of an organization that have no SECURITY.md. It goes on past those that it may not read.
import { Client, HttpError, RateLimitError } from "hubwright";

const github = Client.fromEnv();
const [org = ""] = process.argv.slice(2);

/** Forbidden, hidden, empty, gone or blocked. */
const UNREADABLE = [403, 404, 409, 410, 451];

async function audit(repo: string): Promise<string> {
  try {
    const files = await github.repos.listDirectory({ repo, path: "" }).all();
    return files.some(({ name }) => name === "SECURITY.md") ? "ok" : "has no SECURITY.md";
  } catch (error) {
    // A rate limit can be a 403 too, and says nothing about the repository.
    if (error instanceof HttpError && !(error instanceof RateLimitError) && UNREADABLE.includes(error.status))
      return `could not be read (${error.status})`;
    throw error;
  }
}

// With `stable`, no repository is skipped if someone deletes another during the audit.
const repos = github.repos.listForOrg({ org }, { stable: true });
const total = await repos.count();
const results = repos.map(
  async ({ full_name, archived, fork }) => `${full_name}: ${archived || fork ? "left out" : await audit(full_name)}`,
  { concurrency: 8 },
);

let done = 0;
for await (const line of results) console.log(`[${++done}/${total}] ${line}`);
if (results.truncated) throw new Error("GitHub did not list every repository.");
