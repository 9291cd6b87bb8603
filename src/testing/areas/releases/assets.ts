import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import type { ReleasesGetAssetParams, ReleasesGetParams, ReleasesUpdateAssetParams } from "../../../index.js";
import { fill } from "../../models/place.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { checkChoice, created, found, NO_CONTENT, ok, Refusal, validationFailed } from "../../server/reply.js";
import { redirectToStorage } from "../../server/storage.js";
import { remove, sameName } from "../../state/repository.js";
import { rewrittenName } from "./names.js";
import { releaseAt } from "./releases.js";
import { type AssetRecord, addAsset, type ReleaseRecord, releaseIdByAssetOf } from "./state.js";
import { assetView } from "./views.js";

interface Upload {
  release_id: number;
  name: string;
  label?: string;
  data?: Uint8Array;
}

const MOST_ASSETS = 1000;

export function assetAt(context: Context, id: number): [ReleaseRecord, AssetRecord] {
  const release = releaseAt(context, found(releaseIdByAssetOf(context.repo).get(id)));
  return [release, found(release.assets.find((asset) => asset.id === id))];
}

function checkMutable({ fields }: ReleaseRecord, action: string): void {
  if (fields.immutable) throw new Refusal(422, `Cannot ${action} an immutable release.`);
}

/** The name as GitHub stores it. Two that differ only in case collide. */
function freeName({ assets }: ReleaseRecord, wanted: string, self?: AssetRecord): string {
  const name = rewrittenName(wanted);
  if (name === "") throw validationFailed("ReleaseAsset", "name", "invalid");
  if (assets.some((asset) => asset !== self && sameName(asset.fields.name, name))) {
    throw validationFailed("ReleaseAsset", "name", "already_exists");
  }
  return name;
}

export const assets: Routes = {
  "releases.listAssets": route<ReleasesGetParams>([], (context, { release_id }) => {
    const release = releaseAt(context, release_id);
    return paged(context, release.assets, (asset) => assetView(context, release, asset));
  }),

  "releases.getAsset": route<ReleasesGetAssetParams>([], (context, { asset_id }) =>
    ok(assetView(context, ...assetAt(context, asset_id))),
  ),

  "releases.downloadAsset": route<ReleasesGetAssetParams>([], (context, { asset_id }) => {
    const [, { fields, bytes }] = assetAt(context, asset_id);
    found(fields.state === "uploaded");
    fields.download_count++;
    return redirectToStorage(context, { name: fields.name, type: "application/octet-stream", bytes });
  }),

  "releases.uploadAsset": route<Upload>(
    ["name", "label", "data"],
    (context, { release_id, name, label, data = new Uint8Array() }) => {
      const release = releaseAt(context, release_id);
      if (!context.headers.has("content-length")) throw new Refusal(400, "Bad Content-Length");
      const content_type = context.headers.get("content-type");
      if (!content_type) throw validationFailed("ReleaseAsset", "content_type", "missing_field");
      if (data.length === 0)
        throw validationFailed("ReleaseAsset", "size", "custom", "size must be greater than or equal to 1");
      checkMutable(release, "upload assets to");
      if (release.assets.length >= MOST_ASSETS)
        throw validationFailed(
          "ReleaseAsset",
          "file_count",
          "custom",
          `file_count limited to ${MOST_ASSETS} assets per release`,
        );
      const digest = `sha256:${bytesToHex(sha256(data))}`;
      const fields = {
        name: freeName(release, name),
        label,
        content_type,
        digest,
        state: "uploaded",
        download_count: 0,
      };
      const asset = { ...context.made(), fields, bytes: data };
      addAsset(context.repo, release, asset);
      return created(assetView(context, release, asset));
    },
  ),

  "releases.updateAsset": route<ReleasesUpdateAssetParams>(
    ["name", "label", "state"],
    (context, { asset_id, name, label, state }) => {
      const [release, asset] = assetAt(context, asset_id);
      checkMutable(release, "change assets of");
      checkChoice("state", state, ["uploaded", "open", "starter"]);
      fill(asset.fields, { name: freeName(release, name ?? asset.fields.name, asset), label, state });
      asset.updated_at = context.now;
      return ok(assetView(context, release, asset));
    },
  ),

  "releases.deleteAsset": route<ReleasesGetAssetParams>([], (context, { asset_id }) => {
    const [release, asset] = assetAt(context, asset_id);
    checkMutable(release, "delete assets of");
    remove(release.assets, asset);
    return NO_CONTENT;
  }),
};
