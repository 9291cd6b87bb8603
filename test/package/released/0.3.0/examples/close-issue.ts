// Opens an issue, closes it with a reason, and reopens it.
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;

if (!(await github.repos.exists(repo))) throw new Error(`${repo} does not exist, or this token cannot see it.`);

const { number: issue_number } = await github.issues.create({ repo, title: "An example" });
const closed = await github.issues.close({ repo, issue_number, state_reason: "not_planned" });
const reopened = await github.issues.reopen({ repo, issue_number });
console.log(`#${issue_number} was ${closed.state} as ${closed.state_reason}, and is ${reopened.state} again`);
