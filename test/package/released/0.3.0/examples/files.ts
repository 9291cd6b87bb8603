// Reads a file and a directory, and commits an index of them. A second run makes no commit.
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;

const [title] = (await github.repos.readText({ repo, path: "README.md" })).split("\n");
const pages = await github.repos.listDirectory({ repo, path: "docs" }).all();

const { commit } = await github.repos.writeFile({
  repo,
  path: "CONTENTS.md",
  content: `${title}\n\n${pages.map(({ path }) => `- ${path}\n`).join("")}`,
  message: "Update the contents",
});
console.log(commit ? `Committed ${commit.sha}` : "CONTENTS.md is up to date");
