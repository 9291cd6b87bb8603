import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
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

  test("an asset keeps its bytes, with their digest, under a rewritten name", async () => {
    const { seed, github } = setUp();
    const { id: release_id } = seed.addRelease({ tag_name: "v1" });
    const data = new Uint8Array([0, 255, 10]);
    const asset = await github.releases.uploadAsset({ repo, release_id, name: "café one.zip", data });
    const digest = `sha256:${createHash("sha256").update(data).digest("hex")}`;
    expect(asset).toMatchObject({ name: "cafe.one.zip", size: 3, digest, content_type: "application/zip" });
    await refused(
      github.releases.uploadAsset({ repo, release_id, name: "cafe one.zip", data: "other" }),
      422,
      "already_exists",
    );
    const params = { repo, asset_id: asset.id };
    expect(await (await github.releases.downloadAsset(params)).bytes()).toEqual(data);
    await github.releases.updateAsset({ ...params, name: "b.zip" });
    expect(await github.releases.getAsset(params)).toMatchObject({ name: "b.zip", download_count: 1 });
    await github.releases.deleteAsset(params);
    expect(await github.releases.listAssets({ repo, release_id }).all()).toEqual([]);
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
