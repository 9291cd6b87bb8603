// Keeps one pull request that raises a dependency. Its name and version are the arguments.
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;
const [name = "zod", version = "4.1.0"] = process.argv.slice(2);
const branch = `deps/${name}`;
const title = `Raise ${name} to ${version}`;

// The file is read at the commit that the branch is built on, so no newer change to it is undone.
const { sha: from } = await github.repos.getCommit({ repo, ref: "HEAD" });
const manifest = JSON.parse(await github.repos.readText({ repo, path: "package.json", ref: from }));

if (manifest.dependencies?.[name] === version) {
  console.log(`${name} is up to date`);
} else {
  manifest.dependencies = { ...manifest.dependencies, [name]: version };
  const files = { "package.json": `${JSON.stringify(manifest, null, 2)}\n` };
  await github.repos.commitFiles({ repo, branch, from, force: true, message: title, files });
  const { number, html_url } = await github.pulls.upsert({ repo, head: branch, title });
  await github.issues.addLabels({ repo, issue_number: number, labels: ["dependencies"] });
  await github.pulls.enableAutoMerge({ repo, pull_number: number, merge_method: "squash" });
  console.log(`${title}: ${html_url}`);
}
