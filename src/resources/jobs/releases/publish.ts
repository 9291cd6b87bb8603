import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { checkFunction, checkNames, choiceOption, invalid } from "../../../errors/arguments.js";
import { UnprocessableEntityError } from "../../../errors/index.js";
import type { Release, ReleaseAsset } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { operations } from "../../generated/operations/releases.js";
import type { ReleasesCreateParams } from "../../generated/params/releases.js";
import { checkParams, checkType, Job } from "../job.js";
import { readOptionalName } from "../names.js";
import { storedName } from "./asset-names.js";
import { type Chosen, createDraft, findListed, findPublished, finishDraft, withoutEmptyTwins } from "./draft.js";
import { LocalAsset, SOURCE_FIELDS } from "./local-asset.js";
import { checkBodyLength } from "./notes.js";
import { alreadyPublished, checkComplete, checkTwins, missingFrom } from "./publish-checks.js";
import { ReleaseAssets } from "./release-assets.js";
import { replaceAsset, twinsError } from "./replace-asset.js";
import { tagExists, tagName } from "./tag.js";
import type { ReleasesPublishParams } from "./types.js";

/** One call of `publish`, checked. */
interface Publication extends Pick<ReleasesPublishParams, "replace" | "onProgress"> {
  job: Job;
  fields: ReleasesCreateParams;
  locals: readonly LocalAsset[];
}

export async function publishRelease(
  connection: Connection,
  params: ReleasesPublishParams,
  options: RequestOptions | undefined,
): Promise<Release> {
  checkPublishParams(params);
  const { assets = [], replace, onProgress, ...fields } = params;
  const tag = tagName(fields.tag_name);
  fields.tag_name = tag;
  fields.target_commitish = readOptionalName("target_commitish", fields.target_commitish);
  const job = new Job(connection, params, options);
  job.check(operations().create, fields);
  const call = { job, fields, replace, onProgress, locals: await localAssets(assets) };

  // GitHub has no use for the target of a tag that exists, yet refuses one whose workflows the token may not write.
  const isNewTag = fields.target_commitish !== undefined && !(await tagExists(job, tag));
  if (!isNewTag) delete fields.target_commitish;
  const published = isNewTag ? undefined : await findPublished(job, tag);
  if (published) return addToPublished(call, published);

  checkBodyLength(fields.body);
  const chosen = (await findListed(job, tag)) ?? (await createDraft(job, fields));
  if (!chosen.release.draft) return addToPublished(call, chosen.release);
  try {
    return await completeDraft(call, chosen);
  } catch (error) {
    // If another run has published meanwhile, GitHub refuses a second release of the tag, or a change to an immutable one.
    const mayBeOvertaken = error instanceof UnprocessableEntityError && !call.locals.some(({ isSpent }) => isSpent);
    const winner = mayBeOvertaken ? await findPublished(job, tag) : undefined;
    if (!winner) throw error;
    return addToPublished(call, winner);
  }
}

async function completeDraft(call: Publication, chosen: Chosen): Promise<Release> {
  const { job, fields, locals } = call;
  const { release } = chosen;
  if (!fields.draft) checkTwins(release, chosen.twins, locals);
  for (const { id } of await withoutEmptyTwins(job, chosen)) {
    job.warn(`${oneLine(release.tag_name)} has another draft, ${id}, which is left as it is.`);
  }
  const remote = assetsOf(call, release);
  const present = chosen.isOwn || locals.length === 0 ? (release.assets ?? []) : await remote.list();
  const placed = await placeAll(call, release, remote, locals, present);
  if (!fields.draft) await checkComplete(release, remote, placed);
  return finishDraft(job, chosen, fields);
}

async function addToPublished(call: Publication, release: Release): Promise<Release> {
  const { locals, replace } = call;
  if (locals.length === 0) return release;
  const remote = assetsOf(call, release);
  const present = await remote.list();
  const due = replace && !release.immutable ? locals : await missingFrom(release, remote, present, locals);
  await placeAll(call, release, remote, due, present);
  return due.length === 0 ? release : remote.release();
}

async function placeAll(
  { replace }: Publication,
  release: Release,
  remote: ReleaseAssets,
  locals: readonly LocalAsset[],
  present: readonly ReleaseAsset[],
): Promise<Map<LocalAsset, ReleaseAsset>> {
  // Another run may have published the draft since it was read.
  const ifPublished = async (local: LocalAsset): Promise<Error | undefined> => {
    const now = release.draft ? await remote.release() : release;
    return now.draft ? undefined : alreadyPublished(now, local, true);
  };
  const siblings = new Map<LocalAsset, ReleaseAsset>();
  const options = { siblings, objection: replace ? undefined : ifPublished };
  for (const local of locals) siblings.set(local, (await replaceAsset(remote, local, present, options)).asset);
  return siblings;
}

function assetsOf({ job, onProgress }: Publication, release: Release): ReleaseAssets {
  const steps = job.with({ media: undefined, query: undefined, body: undefined });
  const remote = new ReleaseAssets(steps, release.id, onProgress);
  remote.locate(release);
  return remote;
}

/** What only the last step sends is checked too, so that a slip does not wait for the uploads to end. */
function checkPublishParams(params: ReleasesPublishParams): void {
  checkParams("releases.publish", params, [...operations().create.body, "assets", "replace", "onProgress"]);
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
    const name = storedName(local.name).toLowerCase();
    const twin = byName.get(name);
    if (twin) throw twinsError(twin, local, storedName(twin.name));
    byName.set(name, local);
  }
  return locals;
}
