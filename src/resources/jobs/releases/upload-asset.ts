import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { checkFunction } from "../../../errors/arguments.js";
import { orAbort } from "../../../support/wait.js";
import { operations } from "../../generated/operations/releases.js";
import { checkParams, checkType, Job } from "../job.js";
import { findAsset } from "./asset-names.js";
import { LocalAsset, SOURCE_FIELDS } from "./local-asset.js";
import { RecentRelease } from "./recent-release.js";
import { type AssetReply, isUnfinished, ReleaseAssets } from "./release-assets.js";
import { replaceAsset } from "./replace-asset.js";
import type { ReleasesUploadAssetParams } from "./types.js";

export async function uploadAsset(
  connection: Connection,
  params: ReleasesUploadAssetParams,
  options: RequestOptions | undefined,
): Promise<AssetReply> {
  checkParams("releases.uploadAsset", params, ["release_id", ...SOURCE_FIELDS, "replace", "onProgress"]);
  const { release_id, owner, repo, replace, onProgress } = params;
  checkType("replace", replace, "boolean");
  checkFunction("onProgress", onProgress);
  const job = new Job(connection, params, options);
  const local = await LocalAsset.from({ ...params }, replace);
  job.check(operations().uploadAsset, { release_id, name: local.name, label: local.label, data: { contentType: "" } });

  const remote = new ReleaseAssets(job, release_id, onProgress);
  const recent = RecentRelease.of(connection, `${owner}/${repo}/${release_id}`);
  const isFirstUse = recent.use(local.name);
  // A stream can be sent only once, so anything that would make the upload fail is dealt with first.
  if (!local.repeatable || typeof repo === "number") remote.locate(await orAbort(recent.release(remote), job.signal));
  if (!replace) {
    const present = local.repeatable ? [] : await orAbort(recent.assets(remote, local.name, isFirstUse), job.signal);
    const obstacle = findAsset(present, local.name);
    if (obstacle && isUnfinished(obstacle)) await remote.delete(obstacle);
    return remote.add(local);
  }
  try {
    const present = await orAbort(recent.assets(remote, local.name, isFirstUse && local.repeatable), job.signal);
    return (await replaceAsset(remote, local, present, { needsReply: true })).reply as AssetReply;
  } finally {
    local.dispose();
  }
}
