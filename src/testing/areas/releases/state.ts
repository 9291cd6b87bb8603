import type { Release, ReleaseAsset } from "../../../index.js";
import type { Given } from "../../models/place.js";
import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
export interface ReleaseRecord extends Made {
  fields: Given<Release, "tag_name" | "target_commitish" | "draft" | "prerelease">;
  assets: AssetRecord[];
}

export interface AssetRecord extends Made {
  fields: Given<ReleaseAsset, "name" | "state" | "content_type" | "download_count">;
  bytes: Uint8Array;
}

/** Oldest first. */
export const releasesByIdOf = slot<RepoState, Map<number, ReleaseRecord>>(() => new Map());
/** The releases that are no drafts. */
export const publishedByTagOf = slot<RepoState, Map<string, ReleaseRecord>>(() => new Map());
/** The id of the release that each asset was uploaded to, by the asset's id. */
export const releaseIdByAssetOf = slot<RepoState, Map<number, number>>(() => new Map());
/** The releases that were made the latest, in that order. Some may have been deleted since. */
export const madeLatestOf = slot<RepoState, ReleaseRecord[]>(() => []);

/** Newest first. */
export function releasesOf(repo: RepoState): ReleaseRecord[] {
  return [...releasesByIdOf(repo).values()].reverse();
}

export function addAsset(repo: RepoState, release: ReleaseRecord, asset: AssetRecord): void {
  release.assets.push(asset);
  releaseIdByAssetOf(repo).set(asset.id, release.id);
}
