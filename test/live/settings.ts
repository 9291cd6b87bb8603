// Where a live run goes. Nothing has a default, and no variable that another program sets is read.
import { parseArgs } from "node:util";
import type { Client } from "hubwright";
import { RUN_ID } from "../contract/sandbox.js";

export const USAGE = `Usage: npm run test:live -- [--only TEXT] [--clean RUN]

  HUBWRIGHT_LIVE_URL    the API's root, such as https://api.github.com
  HUBWRIGHT_LIVE_REPO   a repository of yours that is named for this, such as you/hubwright-scratch
  HUBWRIGHT_LIVE_TOKEN  a token that can write to it
  HUBWRIGHT_LIVE_SECOND_TOKEN  optional: another token, which can read its issues

  --only TEXT   plays only the scenarios whose titles have this text
  --clean RUN   plays none, and removes what an earlier run left`;

const SCRATCH_NAME = /^[\w-]+\/hubwright-scratch(-[\w.-]+)?$/i;
const HOW_TO_NAME = 'Make one with a README, and name it "hubwright-scratch" or "hubwright-scratch-" and any ending.';
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export function readSettings(args: string[], env: NodeJS.ProcessEnv) {
  const { only, clean } = parseArgs({ args, options: { only: { type: "string" }, clean: { type: "string" } } }).values;
  const [baseUrl, repo, token] = ["URL", "REPO", "TOKEN"].map((name) => {
    const value = env[`HUBWRIGHT_LIVE_${name}`]?.trim();
    if (!value) throw new Error(`HUBWRIGHT_LIVE_${name} is not set.`);
    return value;
  });
  if (!SCRATCH_NAME.test(repo)) throw new Error(`HUBWRIGHT_LIVE_REPO is no scratch repository. ${HOW_TO_NAME}`);
  const url = URL.canParse(baseUrl) ? new URL(baseUrl) : undefined;
  const isLoopback = LOOPBACK.test(url?.hostname ?? "");
  if (url?.protocol !== "https:" && !(isLoopback && url?.protocol === "http:")) {
    throw new Error("HUBWRIGHT_LIVE_URL must be an https URL, or an http one on loopback.");
  }
  if (clean !== undefined && !RUN_ID.test(clean)) {
    throw new Error("--clean takes the name that a run printed first, such as contract-0123456789ab.");
  }
  const secondToken = env.HUBWRIGHT_LIVE_SECOND_TOKEN?.trim();
  if (secondToken === token) throw new Error("HUBWRIGHT_LIVE_SECOND_TOKEN is the same as the first.");
  return { baseUrl, repo, token, secondToken, isLoopback, only, clean };
}

/** Reads only. A repository that was renamed still answers to its old name, so the name alone is not enough. */
export async function checkRepository(github: Client, repo: string): Promise<void> {
  const { full_name, archived, has_issues } = await github.repos.get(repo);
  if (full_name.toLowerCase() !== repo.toLowerCase()) throw new Error(`${repo} is now ${full_name}. ${HOW_TO_NAME}`);
  if (archived) throw new Error(`${repo} is archived.`);
  if (!has_issues) throw new Error(`${repo} has its issues turned off.`);
  if (!(await github.repos.listBranches(repo).first())) throw new Error(`${repo} is empty. Add a README to it.`);
}
