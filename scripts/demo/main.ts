// `npm run demo`: the main uses, with no token and no network. `npm run demo -- OWNER/NAME` reads from GitHub instead.
import { ArgumentError, Client, GitHubError } from "hubwright";
import { deploy, inspectQuota, loop } from "./on-fake.js";
import { playBack } from "./recordings.js";
import { getRepository, say, showRateLimit, walkIssues } from "./tour.js";

async function onRecordings(): Promise<void> {
  say("On replies recorded from GitHub (@octokit/fixtures):");
  const github = new Client({ fetch: playBack("get-repository", "paginate-issues") });
  await getRepository(github, "octokit-fixture-org/hello-world");
  await walkIssues(github, "octokit-fixture-org/paginate-issues");
  showRateLimit(github);
}

async function onFake(): Promise<void> {
  say("On the in-memory GitHub of hubwright/testing:");
  for (const use of [loop, deploy, inspectQuota]) await use();
}

/** It only reads, so it deploys nothing. */
async function onGitHub(repo: string): Promise<void> {
  const github = connect();
  await getRepository(github, repo);
  await walkIssues(github, repo);
  showRateLimit(github);
}

function connect(): Client {
  try {
    const github = Client.fromEnv();
    say("On GitHub, with the environment's token:");
    return github;
  } catch (error) {
    if (!(error instanceof ArgumentError) || error.parameter !== "auth") throw error;
    say("On GitHub, with no token (set GITHUB_TOKEN to use one):");
    return Client.fromEnv({ auth: () => undefined });
  }
}

const [repo, ...extra] = process.argv.slice(2);
try {
  if (extra.length > 0 || repo?.startsWith("-")) throw new ArgumentError("repo", "Usage: npm run demo [-- OWNER/NAME]");
  if (repo === undefined) {
    await onRecordings();
    say("");
    await onFake();
  } else {
    await onGitHub(repo);
  }
} catch (error) {
  if (!(error instanceof GitHubError)) throw error;
  console.error(`${error.name}: ${error.message}`);
  process.exitCode = 1;
}
