// One commit through @changesets/ghcommit: node ghcommit.js BASE_URL TOKEN OPTIONS_JSON
import { getOctokit } from "@actions/github";
import { commitFilesFromBuffers } from "@changesets/ghcommit/node";

const [baseUrl, token, json] = process.argv.slice(2);
const { files, deletions, ...options } = JSON.parse(json);
const additions = Object.entries(files).map(([path, text]) => ({ path, contents: Buffer.from(text) }));
await commitFilesFromBuffers({
  octokit: getOctokit(token, { baseUrl }),
  owner: "acme",
  repo: "widget",
  fileChanges: { additions, deletions },
  ...options,
});
