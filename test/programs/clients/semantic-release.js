// Calls the steps of @semantic-release/github as semantic-release does: node semantic-release.js RELEASE_JSON
import { publish, success, verifyConditions } from "@semantic-release/github";

const { version, commits } = JSON.parse(process.argv[2]);
const config = { assets: [{ path: "widget.tgz", label: "The package" }], addReleases: "bottom" };
const context = {
  cwd: process.cwd(),
  env: process.env,
  logger: { log: console.log, warn: console.log, error: console.error },
  options: { repositoryUrl: `${process.env.GITHUB_URL}/acme/widget.git` },
  branch: { name: "main", type: "release", main: true },
  commits,
  nextRelease: { version, gitTag: `v${version}`, name: `v${version}`, notes: `Notes of ${version}` },
  releases: [{ name: "npm package", url: "https://example.test/widget" }],
};
await verifyConditions(config, context);
context.releases.push(await publish(config, context));
await success(config, context);
