// What stops `publish`: a draft that would go out broken, and a published release that would change.
import { withAdvice } from "../../../errors/advice-code.js";
import { ArgumentError, NotReadyError } from "../../../errors/index.js";
import type { Release, ReleaseAsset } from "../../../models/generated/types/index.js";
import { abridge, oneLine } from "../../../support/text.js";
import { finalName, findAsset, isStaged, lookalikes } from "./asset-names.js";
import type { LocalAsset } from "./local-asset.js";
import { isUnfinished, type ReleaseAssets } from "./release-assets.js";

const quoted = (assets: readonly { name: string }[]): string =>
  abridge(assets.map(({ name }) => `"${oneLine(name)}"`)).join(", ");

/** Refuses to publish one draft while another of the same tag has files that this call does not bring. */
export function checkTwins(release: Release, twins: readonly Release[], locals: readonly LocalAsset[]): void {
  for (const { id, assets = [] } of twins) {
    const brought = new Set(locals.map(({ name }) => findAsset(assets, name)));
    const left = assets.filter((asset) => !brought.has(asset));
    if (left.length === 0) continue;
    throw new ArgumentError(
      "tag_name",
      `${oneLine(release.tag_name)} has two drafts, ${release.id} and ${id}. Publishing the first would leave out ${quoted(left)}. Delete one draft, and upload its files to the other.`,
    );
  }
}

/** Refuses to publish a draft that has an upload under way or broken off, or has lost what this call has `placed`. */
export async function checkComplete(
  release: Release,
  remote: ReleaseAssets,
  placed: ReadonlyMap<LocalAsset, ReleaseAsset>,
): Promise<void> {
  const notReady = (reason: string): NotReadyError =>
    new NotReadyError(`${oneLine(release.tag_name)} is still a draft, since ${reason}`);
  const own = new Set([...placed.values()].map(({ id }) => id));
  const isPending = (asset: ReleaseAsset): boolean => !own.has(asset.id) && (isUnfinished(asset) || isStaged(asset));
  // A list may lag behind an upload, so one that lacks an asset of this call is read again too.
  const assets = await remote.settled(
    await remote.list(),
    (now) => now.some(isPending) || now.filter(({ id }) => own.has(id)).length < own.size,
  );
  const pending = assets.filter(isPending);
  if (pending.length > 0) {
    throw notReady(`the upload of ${quoted(pending)} has not finished. Upload it again, or delete it.`);
  }
  for (const [local, asset] of placed) {
    const now = assets.find(({ id }) => id === asset.id) ?? findAsset(assets, finalName(asset));
    if (now && (now.id === asset.id || (await remote.holds(now, local)))) continue;
    throw notReady(`something else has ${now ? "replaced" : "deleted"} ${quoted([asset])} meanwhile.`);
  }
}

/** The assets that a published release lacks. People may have downloaded those it has, so they must match. */
export async function missingFrom(
  release: Release,
  remote: ReleaseAssets,
  present: readonly ReleaseAsset[],
  locals: readonly LocalAsset[],
): Promise<LocalAsset[]> {
  const named = new Map(locals.map((local) => [local, findAsset(present, local.name)]));
  const unclaimed = new Set(present);
  for (const asset of named.values()) if (asset) unclaimed.delete(asset);
  const missing: LocalAsset[] = [];
  for (const [local, asset] of named) {
    const isThere = asset !== undefined && !isUnfinished(asset);
    if (isThere && (await remote.holds(asset, local, true))) continue;
    const renamed = asset ? undefined : await remote.firstHolding(lookalikes([...unclaimed], local.name), local);
    if (renamed) unclaimed.delete(renamed);
    else if (isThere || release.immutable) throw alreadyPublished(release, local, isThere);
    else missing.push(local);
  }
  return missing;
}

export function alreadyPublished(release: Release, local: LocalAsset, isThere: boolean): ArgumentError {
  const fault = `${isThere ? "with other bytes in" : "without"} ${quoted([local])}`;
  const advice = release.immutable ? "It is immutable: release a new tag." : "Pass replace: true to change it.";
  const error = new ArgumentError("assets", `${oneLine(release.tag_name)} is already published, ${fault}. ${advice}`);
  return release.immutable ? error : withAdvice(error, "replace-asset", advice);
}
