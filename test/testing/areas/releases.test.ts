import { parseEvent } from "hubwright/webhooks";
import { describe, expect, test } from "vitest";
import { recordEvents } from "../events.js";
import { each, refused, repo, setUp } from "../setting.js";

describe("releases", () => {
  test("a draft has no tag and is hidden, until it is published", async () => {
    const { seed, github, anonymous } = setUp();
    const { id: release_id } = await github.releases.create({ repo, tag_name: "app/v1", draft: true });
    await refused(github.releases.getByTag({ repo, tag: "app/v1" }), 404);
    await refused(github.releases.getLatest(repo), 404);
    expect([await anonymous.releases.list(repo).all(), await github.repos.listTags(repo).all()]).toEqual([[], []]);
    await github.releases.update({ repo, release_id, draft: false });
    expect(await github.releases.getByTag({ repo, tag: "app/v1" })).toMatchObject({ published_at: expect.any(String) });
    expect(seed.sha("app/v1")).toBe(seed.sha());
    await refused(github.releases.create({ repo, tag_name: "app/v1" }), 422, "already_exists");
    await refused(github.releases.create({ repo, tag_name: "v2", target_commitish: "no" }), 422, "target_commitish");
    await github.releases.delete({ repo, release_id });
    await refused(github.releases.getLatest(repo), 404);
  });

  test("the latest is neither a prerelease nor one that declines", async () => {
    const { seed, github } = setUp();
    const { id: release_id } = seed.addRelease({ tag_name: "v1" });
    seed.addRelease({ tag_name: "v2" });
    seed.addRelease({ tag_name: "v3-rc", prerelease: true });
    await github.releases.create({ repo, tag_name: "v1.1", make_latest: "false" });
    expect((await github.releases.getLatest(repo)).tag_name).toBe("v2");
    await github.releases.update({ repo, release_id, make_latest: "true" });
    expect((await github.releases.getLatest(repo)).tag_name).toBe("v1");
  });

  test("notes name the pull requests merged since the last release", async () => {
    const { seed, github } = setUp();
    seed.addPullRequest({ title: "Early", state: "merged" });
    seed.addRelease({ tag_name: "v1" });
    seed.addPullRequest({ title: "Late", state: "merged", user: "alice" });
    const { body } = await github.releases.generateNotes({ repo, tag_name: "v2" });
    expect(body.match(/^\* .*/gm)).toEqual(["* Late by @alice in https://github.com/acme/widget/pull/2"]);
    const release = await github.releases.create({ repo, tag_name: "v2", body: "Hi", generate_release_notes: true });
    expect(release).toMatchObject({ name: "v2", body: `Hi\n\n${body}` });
  });

  test("a download redirects to storage, and an asset that is not whole has none", async () => {
    const { fake, seed, github } = setUp();
    const [{ id: asset_id, url }] = seed.addRelease({ tag_name: "v1", assets: { a: "x" } }).assets;
    const { status, headers } = await fake.fetch(url, {
      headers: { accept: "application/octet-stream" },
      redirect: "manual",
    });
    expect([status, new URL(`${headers.get("location")}`).host]).toEqual([302, "objects.githubusercontent.com"]);
    expect((await github.releases.getAsset({ repo, asset_id })).download_count).toBe(1);
    await github.releases.updateAsset({ repo, asset_id, state: "open" });
    await refused(github.releases.downloadAsset({ repo, asset_id }), 404);
  });

  test("notes follow release.yml and begin at the last release of their own history", async () => {
    const yaml = `changelog:
  exclude: { authors: [renovate] }
  categories:
    - title: Fixes
      labels:
        - bug
`;
    const { seed, github } = setUp({ files: { ".github/release.yml": yaml, "plain.yml": "{}", "bad.yml": "[" } });
    seed.addPullRequest({ state: "merged", user: "alice" });
    seed.addRelease({ tag_name: "v1" });
    seed.addCommit({ branch: "old", files: { a: "a" } });
    seed.addRelease({ tag_name: "v1.1", target_commitish: "old" });
    seed.addPullRequest({ title: "Idea", state: "merged", user: "bob" });
    seed.addPullRequest({ title: "Oil", state: "merged", user: "alice", labels: ["bug"] });
    seed.addPullRequest({ title: "Bump", state: "merged", user: "renovate[bot]" });
    const notes = (configuration_file_path?: string) =>
      github.releases.generateNotes({ repo, tag_name: "v2", configuration_file_path });
    expect((await notes()).body.replaceAll("https://github.com/acme/widget", "").split("\n")).toEqual([
      "## What's Changed",
      "### Fixes",
      "* Oil by @alice in /pull/3",
      "### Other Changes",
      "* Idea by @bob in /pull/2",
      "",
      "",
      "**Full Changelog**: /compare/v1...v2",
    ]);
    expect((await notes("plain.yml")).body).toMatch(/Changed\n\* Idea.*\* Bump/s);
    await refused(notes("missing.yml"), 404);
    await refused(notes("bad.yml"), 422);
  });

  test("notes that are too long are refused, also when GitHub has written them", async () => {
    const { seed, github } = setUp();
    seed.addPullRequest({ title: "x".repeat(200), state: "merged" });
    const params = { repo, tag_name: "v1", body: "x".repeat(124_800), generate_release_notes: true };
    await refused(github.releases.create(params), 422, "body is too long");
    expect((await github.releases.publish(params)).body).toMatch(
      /x\n\n## What's Changed\n\nThese notes were shortened.*commits\/v1$/s,
    );
  });

  test("a workflow's token may not name a target with other workflows, even for a tag that exists", async () => {
    const { seed, github } = setUp({}, { user: "github-actions[bot]" });
    const sha = seed.addCommit({ branch: "old", files: { ".github/workflows/ci.yml": "on: push" } });
    await github.git.createRef({ repo, ref: "refs/tags/v1", sha });
    const params = { repo, tag_name: "v1", target_commitish: sha };
    await refused(github.releases.create(params), 403, "not accessible");
    expect(await github.releases.publish(params)).toMatchObject({ draft: false });
  });

  test("the legacy rule makes the highest version of a day the latest", async () => {
    const { seed, github } = setUp();
    seed.addRelease({ tag_name: "v1.10" });
    await github.releases.create({ repo, tag_name: "v1.9", make_latest: "legacy" });
    expect((await github.releases.getLatest(repo)).tag_name).toBe("v1.10");
  });

  test("a discussion needs a category that the repository has", async () => {
    const { github } = setUp();
    const create = (discussion_category_name: string) =>
      github.releases.create({ repo, tag_name: "v1", discussion_category_name });
    await refused(create("General"), 404);
    await github.repos.update({ repo, has_discussions: true });
    await refused(create("Gossip"), 404);
    expect((await create("General")).discussion_url).toMatch(/widget\/discussions\/\d+$/);
  });

  test("a release whose tag is deleted is a draft again, but an immutable one keeps its tag", async () => {
    const { seed, github } = setUp();
    const { id: release_id } = seed.addRelease({ tag_name: "v1" });
    await github.repos.enableImmutableReleases(repo);
    expect(await github.repos.checkImmutableReleases(repo)).toMatchObject({ enabled: true });
    seed.addRelease({ tag_name: "v2" });
    await github.repos.disableImmutableReleases(repo);
    await refused(github.repos.checkImmutableReleases(repo), 404);
    await refused(github.git.deleteRef({ repo, ref: "tags/v2" }), 422, "immutable");
    await github.git.deleteRef({ repo, ref: "tags/v1" });
    expect(await github.releases.get({ repo, release_id })).toMatchObject({ draft: true });
  });

  test("each change emits its events", async () => {
    const { github } = setUp();
    const events = recordEvents(/^release$/);
    const { id: release_id } = await github.releases.create({ repo, tag_name: "v1", draft: true, prerelease: true });
    for (const change of [{ name: "One" }, { draft: false }, { prerelease: false }, { draft: true }]) {
      await github.releases.update({ repo, release_id, ...change });
    }
    await github.releases.delete({ repo, release_id });
    await github.releases.create({ repo, tag_name: "v2", prerelease: true });
    expect(events.map(({ payload }) => parseEvent("release", payload, { validation: "strict" }).action).join(" ")).toBe(
      "created edited published released unpublished deleted created published prereleased",
    );
    expect(events[1].payload).toMatchObject({ changes: { name: { from: "" } }, release: { name: "One" } });
  });

  test("an upload without a length is refused", async () => {
    const { fake, seed } = setUp();
    const url = seed.addRelease({ tag_name: "v1" }).upload_url.replace("{?name,label}", "?name=a");
    const headers = { authorization: "Bearer x", "content-type": "text/plain" };
    const init = { method: "POST", headers, body: new Blob(["a"]).stream(), duplex: "half" };
    expect((await fake.fetch(url, init)).status).toBe(400);
    expect((await fake.fetch(url, { ...init, body: "a" })).status).toBe(201);
  });

  test("publishing finishes what a broken run left, and an immutable release then stays as it is", async () => {
    const { seed, github } = setUp({ immutable_releases: true });
    const { id: release_id } = seed.addRelease({
      tag_name: "v1",
      draft: true,
      assets: { "a.txt": "a", "b.txt": null },
    });
    const assets = [
      { name: "a.txt", data: "a" },
      { name: "b.txt", data: "b" },
    ];
    expect(await github.releases.publish({ repo, tag_name: "v1", assets })).toMatchObject({
      id: release_id,
      immutable: true,
    });
    expect(await each(github.releases.listAssets({ repo, release_id }), "state")).toEqual(["uploaded", "uploaded"]);
    await refused(github.releases.uploadAsset({ repo, release_id, name: "c", data: "c" }), 422, "immutable");
  });
});
