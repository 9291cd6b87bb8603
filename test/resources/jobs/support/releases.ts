import { createHash } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { json, noContent, notFound, paged, stage } from "./stage.js";

export const sha256 = (bytes: string | Uint8Array) => `sha256:${createHash("sha256").update(bytes).digest("hex")}`;

export function tempFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const refused = (code: string, message?: string) =>
  json({ message: "Validation Failed", errors: [{ code, message }] }, 422);
const rewrite = (name: string) =>
  name
    .replaceAll("é", "e")
    .replaceAll("æ", "ae")
    .replaceAll("ж", "zh")
    .replace(/[^\w+@-]+/g, ".")
    .replace(/^\./, "default.");

/** Releases as GitHub keeps them: drafts that no tag finds and that may be twins, and rewritten asset names. */
export function releaseStage({ digests = true, immutable = false, notes = "Notes", tags = [] as string[] } = {}) {
  const releases: any[] = [];
  const assets: any[] = [];
  let lastId = 0;
  const assetsOf = (id: unknown) => assets.filter(({ release_id }) => release_id === Number(id));
  const showAsset = ({ bytes, ...asset }: any) => ({
    ...asset,
    size: bytes.length,
    digest: digests && asset.state === "uploaded" ? sha256(bytes) : null,
  });
  const show = (release: any) => ({
    ...release,
    immutable: immutable && !release.draft,
    upload_url: `https://uploads.github.com/repos/acme/widget/releases/${release.id}/assets{?name,label}`,
    assets: assetsOf(release.id).map(showAsset),
  });
  const addRelease = (fields: object) => releases[releases.push({ id: ++lastId, draft: false, ...fields }) - 1];
  const addAsset = (release_id: number, name: string, content: string | Buffer, fields = {}) => {
    const defaults = { state: "uploaded", label: "", content_type: "application/octet-stream" };
    assets.push({ id: ++lastId, release_id, name, bytes: Buffer.from(content), ...defaults, ...fields });
    return assets.at(-1);
  };
  const on = (list: any[], id: string, act: (found: any) => Response) => {
    const found = list.find((entry) => entry.id === Number(id));
    return found ? act(found) : notFound();
  };
  const isTaken = (release_id: unknown, name: string) =>
    assetsOf(release_id).some((asset) => asset.name.toLowerCase() === name.toLowerCase());
  const tooLong = ({ body = "" }) =>
    body.length > 125_000 && refused("custom", "body is too long (maximum is 125000 characters)");

  const staged = stage({
    "GET /releases": (request) => paged(request, releases.toReversed().map(show)),
    "GET /releases/tags/(.+)": (_, tag) => {
      const release = releases.find(({ tag_name, draft }) => tag_name === tag && !draft);
      return release ? json(show(release)) : notFound();
    },
    "POST /releases": ({ json: { generate_release_notes, ...fields } }) => {
      if (generate_release_notes) fields.body = `${fields.body}\n\n${notes}`;
      return tooLong(fields) || json(show(addRelease(fields)), 201);
    },
    "DELETE /releases/(\\d+)": (_, id) =>
      on(releases, id, (release) => {
        releases.splice(releases.indexOf(release), 1);
        return noContent();
      }),
    "GET /git/ref/tags/(.+)": (_, tag) => (tags.includes(tag) ? json({ ref: `refs/tags/${tag}` }) : notFound()),
    "POST /releases/generate-notes": ({ json: { tag_name } }) => json({ name: tag_name, body: notes }),
    "GET /releases/(\\d+)": (_, id) => on(releases, id, (release) => json(show(release))),
    "PATCH /releases/(\\d+)": (request, id) =>
      on(
        releases,
        id,
        (release) =>
          tooLong(request.json) || json(show(Object.assign(release, { tag_name: "untagged-1a2b" }, request.json))),
      ),
    "GET /releases/(\\d+)/assets": (request, id) => paged(request, assetsOf(id).map(showAsset)),
    "POST /releases/(\\d+)/assets": ({ query, bytes, headers }, id) =>
      on(releases, id, (release) => {
        const name = rewrite(query.name);
        if (show(release).immutable) return refused("custom", "Cannot upload assets to an immutable release.");
        if (isTaken(id, name)) return refused("already_exists");
        const fields = { label: query.label ?? "", content_type: headers.get("content-type") };
        return json(showAsset(addAsset(release.id, name, bytes, fields)), 201);
      }),
    "GET /releases/assets/(\\d+)": ({ headers }, id) =>
      on(assets, id, (asset) =>
        headers.get("accept") === "application/octet-stream" ? new Response(asset.bytes) : json(showAsset(asset)),
      ),
    "PATCH /releases/assets/(\\d+)": ({ json: fields }, id) =>
      on(assets, id, (asset) => {
        const name = rewrite(fields.name);
        if (name !== asset.name && isTaken(asset.release_id, name)) return refused("already_exists");
        return json(showAsset(Object.assign(asset, fields, { name })));
      }),
    "DELETE /releases/assets/(\\d+)": (_, id) =>
      on(assets, id, (asset) => {
        assets.splice(assets.indexOf(asset), 1);
        return noContent();
      }),
  });
  /** Each asset as `name=content`, sorted. */
  const files = () => assets.map(({ name, bytes }) => `${name}=${bytes}`).sort();
  return Object.assign(staged, { releases, assets, addRelease, addAsset, files });
}
