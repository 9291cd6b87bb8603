// Gets a repository, and tells one that is not there from any other failure.
import { Client, NotFoundError } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;

try {
  const { full_name, default_branch, stargazers_count } = await github.repos.get(repo);
  console.log(`${full_name}: ${stargazers_count} stars, default branch ${default_branch}`);
} catch (error) {
  if (!(error instanceof NotFoundError)) throw error;
  console.error(`${repo} does not exist, or this token cannot see it.`);
  process.exitCode = 1;
}
