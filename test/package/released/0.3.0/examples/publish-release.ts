// Publishes a release with two assets. Run it twice: there is still one release, with each asset once.
import { mkdir, writeFile } from "node:fs/promises";
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "", GITHUB_SHA } = process.env;

await mkdir("build", { recursive: true });
await writeFile("build/widget.js", 'console.log("widget");\n'); // Your build goes here.

const release = await github.releases.publish({
  repo,
  tag_name: "v0.0.1-example",
  target_commitish: GITHUB_SHA,
  prerelease: true,
  assets: ["build/widget.js", { name: "build.json", data: JSON.stringify({ commit: GITHUB_SHA }) }],
  onProgress: ({ name, sent, total }) => console.log(`${name}: ${sent} of ${total} bytes`),
});
console.log(`Published ${release.html_url} with ${release.assets.map(({ name }) => name).join(" and ")}`);
