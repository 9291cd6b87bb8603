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

/** Newest first. */
export const releasesOf = slot<RepoState, ReleaseRecord[]>(() => []);
/** The releases that were made the latest, the last of them first. */
export const madeLatestOf = slot<RepoState, ReleaseRecord[]>(() => []);
