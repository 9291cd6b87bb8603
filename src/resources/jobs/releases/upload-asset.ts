import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { checkFunction } from "../../../errors/arguments.js";
import { operations } from "../../generated/operations/releases.js";
import { checkParams, checkType, Job } from "../job.js";
import { findAsset } from "./asset-names.js";
import { LocalAsset, SOURCE_FIELDS } from "./local-asset.js";
import { type AssetReply, isUnfinished, ReleaseAssets } from "./release-assets.js";
import { replaceAsset } from "./replace-asset.js";
import type { ReleasesUploadAssetParams } from "./types.js";

export async function uploadAsset(
  connection: Connection,
  params: ReleasesUploadAssetParams,
  options: RequestOptions | undefined,
): Promise<AssetReply> {
  checkParams("releases.uploadAsset", params, ["release_id", ...SOURCE_FIELDS, "replace", "onProgress"]);
  const { release_id, repo, replace, onProgress } = params;
  checkType("replace", replace, "boolean");
  checkFunction("onProgress", onProgress);
  const job = new Job(connection, params, options);
  const local = await LocalAsset.from({ ...params });
  job.check(operations().uploadAsset, { release_id, name: local.name, label: local.label, data: { contentType: "" } });

  const remote = new ReleaseAssets(job, release_id, onProgress);
  // A stream has one try, so what would fail that try is dealt with first.
  if (!local.repeatable || typeof repo === "number") await remote.locate();
  if (replace) {
    const result = await replaceAsset(remote, local, await remote.list());
    return "kept" in result ? remote.get(result.kept) : result;
  }
  const obstacle = local.repeatable ? undefined : findAsset(await remote.list(), local.name);
  if (obstacle && isUnfinished(obstacle)) await remote.delete(obstacle);
  return remote.upload(local);
}
