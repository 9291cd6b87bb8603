import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { withAdvice } from "../../../errors/advice-code.js";
import { checkFunction, checkNames, choiceOption, invalid } from "../../../errors/arguments.js";
import { ArgumentError } from "../../../errors/index.js";
import type { Release, ReleaseAsset } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { operations } from "../../generated/operations/releases.js";
import { checkOptionalText, checkParams, checkText, checkType, Job } from "../job.js";
import { findAsset, storedName } from "./asset-names.js";
import { createDraft, findRelease, finishDraft } from "./draft.js";
import { LocalAsset, SOURCE_FIELDS } from "./local-asset.js";
import { isUnfinished, ReleaseAssets } from "./release-assets.js";
import { replaceAsset } from "./replace-asset.js";
import type { ReleasesPublishParams } from "./types.js";

export async function publishRelease(
  connection: Connection,
  params: ReleasesPublishParams,
  options: RequestOptions | undefined,
): Promise<Release> {
  checkPublishParams(params);
  const { assets = [], replace = false, onProgress, ...fields } = params;
  const job = new Job(connection, params, options);
  job.check(operations().create, fields);
  const locals = await localAssets(assets);

  const found = await findRelease(job, fields.tag_name);
  const release = found ?? (await createDraft(job, fields));
  const remote = new ReleaseAssets(
    job.with({ media: undefined, query: undefined, body: undefined }),
    release.id,
    onProgress,
  );
  await remote.locate(release);
  const present = found ? await remote.list() : (release.assets ?? []);
  const isSettled = !release.draft && (!replace || release.immutable);
  const due = isSettled ? await missingFrom(release, remote, present, locals) : locals;
  for (const local of due) await replaceAsset(remote, local, present);
  if (release.draft) return finishDraft(job, release, fields, found !== undefined);
  return due.length === 0 ? release : job.call<Release>(operations().get, { release_id: release.id });
}

/** What only the last step sends is checked too, so that a slip does not wait for the uploads to end. */
function checkPublishParams(params: ReleasesPublishParams): void {
  checkParams("releases.publish", params, [...operations().create.body, "assets", "replace", "onProgress"]);
  checkText("tag_name", params.tag_name);
  checkOptionalText("target_commitish", params.target_commitish);
  checkType("draft", params.draft, "boolean");
  checkType("replace", params.replace, "boolean");
  checkType("discussion_category_name", params.discussion_category_name, "string");
  checkFunction("onProgress", params.onProgress);
  if (params.make_latest !== undefined) choiceOption("make_latest", params.make_latest, ["true", "false", "legacy"]);
}

async function localAssets(sources: ReleasesPublishParams["assets"]): Promise<LocalAsset[]> {
  if (!Array.isArray(sources)) throw invalid("assets", "an array of paths or sources", sources);
  // All at once, so that no stream is without an error listener while the files before it are looked at.
  const locals = await Promise.all(
    Array.from(sources, async (entry) => {
      const source = typeof entry === "string" ? { path: entry } : entry;
      checkNames(source, SOURCE_FIELDS, "field of an asset");
      return LocalAsset.from(source);
    }),
  );
  const byName = new Map<string, LocalAsset>();
  for (const local of locals) {
    const name = storedName(local.name);
    const twin = byName.get(name);
    if (twin) {
      const both = `"${oneLine(twin.name)}" and "${oneLine(local.name)}"`;
      const advice = 'Give one another "name".';
      const error = new ArgumentError("assets", `GitHub would store both ${both} as "${name}". ${advice}`);
      throw withAdvice(error, "rename-asset", advice);
    }
    byName.set(name, local);
  }
  return locals;
}

/** The assets that a published release lacks. People may have downloaded those it has, so they must match. */
async function missingFrom(
  release: Release,
  remote: ReleaseAssets,
  present: readonly ReleaseAsset[],
  locals: readonly LocalAsset[],
): Promise<LocalAsset[]> {
  const missing: LocalAsset[] = [];
  for (const local of locals) {
    const asset = findAsset(present, local.name);
    const isThere = asset !== undefined && !isUnfinished(asset);
    if (isThere && (await remote.holds(asset, local, true))) continue;
    if (isThere || release.immutable) {
      const fault = `${isThere ? "with other bytes in" : "without"} "${oneLine(local.name)}"`;
      const advice = release.immutable ? "It is immutable: release a new tag." : "Pass replace: true to change it.";
      const error = new ArgumentError(
        "assets",
        `${oneLine(release.tag_name)} is already published, ${fault}. ${advice}`,
      );
      throw release.immutable ? error : withAdvice(error, "replace-asset", advice);
    }
    missing.push(local);
  }
  return missing;
}
