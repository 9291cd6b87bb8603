// Keeps a rolling "nightly" release's report up to date, and downloads it again.
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;

const release = await github.releases.publish({ repo, tag_name: "nightly", prerelease: true });
const asset = await github.releases.uploadAsset({
  repo,
  release_id: release.id,
  name: "report.txt",
  data: `Built at ${new Date().toISOString()}\n`,
  replace: true,
});

const download = await github.releases.downloadAsset({ repo, asset_id: asset.id });
await download.saveTo("build/report.txt");
console.log(`Uploaded ${asset.name} (${asset.size} bytes), and saved it as build/report.txt`);
