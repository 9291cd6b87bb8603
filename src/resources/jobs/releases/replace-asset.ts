import type { ReleaseAsset } from "../../../models/generated/types/index.js";
import { findAsset, stagingName } from "./asset-names.js";
import type { LocalAsset } from "./local-asset.js";
import { type AssetReply, isUnfinished, type ReleaseAssets } from "./release-assets.js";

/**
 * Makes the asset of this name hold these bytes, from whatever state an earlier run left. GitHub
 * cannot overwrite, so new bytes go up under another name, and the old asset goes only once they are there.
 * It gives the reply to its last write, or the asset as it was found if that needed none.
 */
export async function replaceAsset(
  remote: ReleaseAssets,
  local: LocalAsset,
  present: readonly ReleaseAsset[],
): Promise<AssetReply | { kept: ReleaseAsset }> {
  const { label, contentType } = local;
  const fits = async (asset: ReleaseAsset): Promise<boolean> =>
    (contentType ?? asset.content_type) === asset.content_type && remote.holds(asset, local);
  const old = findAsset(present, local.name);
  const leftover = findAsset(present, stagingName(local.name));

  if (old && (await fits(old))) {
    if (leftover) await remote.delete(leftover);
    return label === undefined || label === (old.label ?? "")
      ? { kept: old }
      : remote.update(old, { name: old.name, label });
  }

  let staged = leftover && (await fits(leftover)) ? leftover : undefined;
  if (!staged && (!old || isUnfinished(old))) {
    if (old) await remote.delete(old);
    const reply = await remote.upload(local);
    // Until now it may have been the only copy.
    if (leftover) await remote.delete(leftover);
    return reply;
  }
  if (!staged && leftover) await remote.delete(leftover);
  staged ??= (await remote.upload(local, stagingName(local.name))).data;
  if (old) await remote.delete(old);
  return remote.update(staged, { name: old?.name ?? local.name, label: label ?? (old?.label || undefined) });
}
