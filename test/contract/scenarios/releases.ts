import { createHash } from "node:crypto";
import { expect } from "vitest";
import { each, refused } from "../../support/expectations.js";
import type { Sandbox, Scenarios } from "../sandbox.js";

/** The fields of a release that leaves the repository's latest one as it is. */
async function releaseFields({ repo, name, root }: Sandbox) {
  const tag_name = name("release");
  return { repo, tag_name, name: tag_name, target_commitish: await root(), make_latest: "false" } as const;
}

async function openDraft(sandbox: Sandbox) {
  const { github, repo } = sandbox;
  const { id, upload_url } = await github.releases.create({ ...(await releaseFields(sandbox)), draft: true });
  /** An upload with none of the client's own handling of names. */
  const post = (name: string, body: BodyInit = "x") =>
    github.fetch(upload_url.replace(/\{.*/, `?name=${encodeURIComponent(name)}`), {
      method: "POST",
      headers: { "content-type": "text/plain" },
      body,
    });
  return { at: { repo, release_id: id }, post };
}

const download = async ({ github, repo }: Sandbox, asset_id: number) =>
  (await github.releases.downloadAsset({ repo, asset_id })).text();

const STORED_NAMES = {
  "café one.zip": "cafe.one.zip",
  "blåbær (1).zip": "blabaer.1.zip",
  "Æble.tar.gz.": "AEble.tar.gz",
  ".env": "default.env",
  "日本語.zip": "default.zip",
  "a+b@c_d-e": "a+b@c_d-e",
};

export const releases: Scenarios = {
  async "a draft has no tag until it is published"(sandbox) {
    const { github, repo, shows } = sandbox;
    const fields = await releaseFields(sandbox);
    const { tag_name: tag, target_commitish: sha } = fields;
    const { id } = await github.releases.create({ ...fields, draft: true });
    const readTag = () => github.git.getRef({ repo, ref: `tags/${tag}` });
    await refused(github.releases.getByTag({ repo, tag }), 404);
    await refused(readTag(), 404);
    await github.releases.update({ ...fields, release_id: id, draft: false });
    await shows(() => github.releases.getByTag({ repo, tag }), { id, published_at: expect.any(String) });
    await shows(readTag, { object: { sha } });
    await refused(github.releases.create(fields), 422, "already_exists");
  },

  async "reported: one tag can have two drafts"(sandbox) {
    const fields = { ...(await releaseFields(sandbox)), draft: true };
    const { id } = await sandbox.github.releases.create(fields);
    expect((await sandbox.github.releases.create(fields)).id).not.toBe(id);
  },

  async "reported: notes above 125,000 characters are refused"(sandbox) {
    const create = async (length: number) =>
      sandbox.github.releases.create({ ...(await releaseFields(sandbox)), draft: true, body: "x".repeat(length) });
    expect((await create(125_000)).body).toHaveLength(125_000);
    await refused(create(125_001), 422, "too long");
  },

  async "an asset keeps its bytes, with their digest"(sandbox) {
    const { github, repo, shows } = sandbox;
    const { at } = await openDraft(sandbox);
    const data = new Uint8Array([0, 255, 10]);
    const asset = await github.releases.uploadAsset({ ...at, name: "a.zip", data });
    const digest = `sha256:${createHash("sha256").update(data).digest("hex")}`;
    expect(asset).toMatchObject({ state: "uploaded", size: 3, digest, content_type: "application/zip" });
    const own = { repo, asset_id: asset.id };
    expect(await (await github.releases.downloadAsset(own)).bytes()).toEqual(data);
    await github.releases.updateAsset({ ...own, name: "b.zip" });
    await shows(() => github.releases.getAsset(own), { name: "b.zip" });
    await github.releases.deleteAsset(own);
    await shows(() => github.releases.listAssets(at).all(), []);
  },

  async "reported: an asset's name is rewritten"(sandbox) {
    const { post } = await openDraft(sandbox);
    const stored: Record<string, string> = {};
    for (const name of Object.keys(STORED_NAMES)) {
      const reply = await (await post(name)).json();
      stored[name] = reply.name ?? reply.message;
    }
    expect(stored).toEqual(STORED_NAMES);
  },

  async "reported: asset names collide in any case, and after they are rewritten"(sandbox) {
    const { post } = await openDraft(sandbox);
    expect((await post("a.b.zip")).status).toBe(201);
    const codes: Record<string, unknown> = {};
    for (const name of ["a.b.zip", "A.b.zip", "a b.zip"]) {
      const reply = await post(name);
      codes[name] = `${reply.status} ${(await reply.json()).errors?.[0].code}`;
    }
    const taken = "422 already_exists";
    expect(codes).toEqual({ "a.b.zip": taken, "A.b.zip": taken, "a b.zip": taken });
  },

  async "reported: an asset cannot be renamed to a name that is taken"(sandbox) {
    const { post } = await openDraft(sandbox);
    await post("a.zip");
    const asset_id = (await (await post("b.zip")).json()).id;
    await refused(sandbox.github.releases.updateAsset({ repo: sandbox.repo, asset_id, name: "A.zip" }), 422);
  },

  async "uploadAsset with replace twice leaves one asset, with the new bytes"(sandbox) {
    const { github, shows } = sandbox;
    const { at } = await openDraft(sandbox);
    const asset = { ...at, name: "blåbær 1.txt" };
    const { name } = await github.releases.uploadAsset({ ...asset, data: "old" });
    await refused(github.releases.uploadAsset({ ...asset, data: "new" }), 422, "already_exists");
    const replace = () => github.releases.uploadAsset({ ...asset, data: "new", replace: true });
    await replace();
    const { id } = await replace();
    await shows(() => github.releases.listAssets(at).all(), [{ id, name }]);
    expect(await download(sandbox, id)).toBe("new");
  },

  async "uploadAsset with replace twice at once leaves one whole asset"(sandbox) {
    const { github, eventually } = sandbox;
    const { at, post } = await openDraft(sandbox);
    await post("a.txt", "old");
    const replace = (data: string) => github.releases.uploadAsset({ ...at, name: "a.txt", data, replace: true });
    await Promise.all([replace("one"), replace("two")]);
    await eventually(async () => {
      const assets = await github.releases.listAssets(at).all();
      expect(assets).toMatchObject([{ name: "a.txt" }]);
      expect(await download(sandbox, assets[0].id)).toMatch(/^(one|two)$/);
    });
  },

  async "publish twice finishes a draft, and leaves one release with each asset once"(sandbox) {
    const { github, repo, shows } = sandbox;
    const fields = await releaseFields(sandbox);
    const assets = ["a.txt", "blåbær.txt"].map((name) => ({ name, data: name }));
    const { id } = await github.releases.publish({ ...fields, assets: assets.slice(1), draft: true });
    const ids = async () =>
      (await github.releases.list(repo).all()).filter(({ name }) => name === fields.name).map(({ id }) => id);
    await shows(ids, [id]);
    for (const _ of [1, 2]) {
      const release = await github.releases.publish({ ...fields, assets });
      expect(release).toMatchObject({ id, tag_name: fields.tag_name, draft: false });
    }
    await shows(ids, [id]);
    const stored = await each(github.releases.listAssets({ repo, release_id: id }), "id");
    expect((await Promise.all(stored.map((id) => download(sandbox, id)))).sort()).toEqual(["a.txt", "blåbær.txt"]);
  },

  async "publish twice at once leaves one release"(sandbox) {
    const { github, repo, shows } = sandbox;
    const params = { ...(await releaseFields(sandbox)), assets: [{ name: "a.txt", data: "a" }] };
    const [{ id }, twin] = await Promise.all([1, 2].map(() => github.releases.publish(params)));
    expect(twin.id).toBe(id);
    await shows(
      async () => (await github.releases.list(repo).all()).filter(({ name }) => name === params.name),
      [{ id, draft: false, assets: [{ name: "a.txt", state: "uploaded" }] }],
    );
  },
};
