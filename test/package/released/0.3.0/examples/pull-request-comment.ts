// Keeps one comment on a pull request that says how large it is. Its number is the first argument.
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;
const number = Number(process.argv[2] ?? 2);

const diff = await github.pulls.getDiff({ repo, pull_number: number });
const files = diff.match(/^diff --git /gm)?.length ?? 0;

const comment = await github.issues.upsertComment({
  repo,
  issue_number: number,
  marker: "size",
  body: `Files changed: **${files}**`,
});
console.log(`Commented at ${comment.html_url}`);
