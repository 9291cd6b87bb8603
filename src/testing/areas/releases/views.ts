import type { Release, ReleaseAsset } from "../../../index.js";
import { assetModel, releaseModel } from "../../models/releases.js";
import type { Context } from "../../server/context.js";
import type { AssetRecord, ReleaseRecord } from "./state.js";

export function releaseView(context: Context, release: ReleaseRecord): Release {
  const { login, fields, assets, ...made } = release;
  return releaseModel(context.place, {
    ...fields,
    ...made,
    author: context.user(login),
    assets: assets.map((asset) => assetView(context, release, asset)),
  });
}

export function assetView(context: Context, release: ReleaseRecord, asset: AssetRecord): ReleaseAsset {
  const { login, fields, bytes, ...made } = asset;
  const tag = release.fields.draft ? `untagged-${release.id}` : release.fields.tag_name;
  return assetModel(context.place, tag, { ...fields, ...made, size: bytes.length, uploader: context.user(login) });
}
