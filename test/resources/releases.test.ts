import { expect, test } from "vitest";
import { api, example, github, listing, R, repo } from "./setup.js";

const release = (fields: object = {}) => example("repos/get-release", { id: 7, ...fields });
const asset = (name: string) => example("repos/get-release-asset", { id: 3, name });

test("a release is drafted with generated notes, published and deleted", async () => {
  const tag_name = "v2.0.0";
  const notes = { name: "Two", body: "## What changed" };
  api().post(`${R}/releases/generate-notes`, { tag_name }).reply(200, notes);
  api()
    .post(`${R}/releases`, { tag_name, ...notes, draft: true })
    .reply(201, release({ draft: true, published_at: null }));
  api()
    .patch(`${R}/releases/7`, { draft: false })
    .reply(200, release({ published_at: "2026-03-01T12:00:00Z" }));
  api().delete(`${R}/releases/7`).reply(204);

  const { name, body } = await github.releases.generateNotes({ repo, tag_name });
  const draft = await github.releases.create({ repo, tag_name, name, body, draft: true });
  const published = await github.releases.update({ repo, release_id: draft.id, draft: false });
  expect([draft.published_at, published.published_at]).toEqual([null, "2026-03-01T12:00:00Z"]);
  await github.releases.delete({ repo, release_id: draft.id });
});

test("a release is found in the list, by its id, by its tag, or as the latest", async () => {
  listing(`${R}/releases`).reply(200, [release()]);
  api().get(`${R}/releases/7`).reply(200, release());
  api()
    .get(`${R}/releases/tags/v1.0.0%2Bbuild.5`)
    .reply(200, release({ id: 5 }));
  api()
    .get(`${R}/releases/latest`)
    .reply(200, release({ id: 8 }));

  expect(await github.releases.list(repo).all()).toMatchObject([{ id: 7 }]);
  expect((await github.releases.get({ repo, release_id: 7 })).id).toBe(7);
  expect((await github.releases.getByTag({ repo, tag: "v1.0.0+build.5" })).id).toBe(5);
  expect((await github.releases.getLatest(repo)).id).toBe(8);
});

test("an asset is listed, read, renamed and deleted", async () => {
  const path = `${R}/releases/assets/3`;
  const three = { repo, asset_id: 3 };
  listing(`${R}/releases/7/assets`).reply(200, [asset("a.zip")]);
  api().get(path).reply(200, asset("a.zip")).patch(path, { name: "b.zip" }).reply(200, asset("b.zip"));
  api().delete(path).reply(204);

  expect(await github.releases.listAssets({ repo, release_id: 7 }).all()).toMatchObject([{ id: 3 }]);
  expect((await github.releases.getAsset(three)).name).toBe("a.zip");
  expect((await github.releases.updateAsset({ ...three, name: "b.zip" })).name).toBe("b.zip");
  await github.releases.deleteAsset(three);
});

test("an asset is downloaded", async () => {
  const bytes = new Uint8Array([0x50, 0x4b, 0xff, 0x00]);
  api().get(`${R}/releases/assets/3`).matchHeader("accept", "application/octet-stream").reply(200, Buffer.from(bytes));

  const download = await github.releases.downloadAsset({ repo, asset_id: 3 });
  expect(await download.bytes()).toEqual(bytes);
});
