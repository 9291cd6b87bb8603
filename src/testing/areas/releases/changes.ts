// Every change to a release: its checks, its tag, which release is the latest, and its events.
import type { ReleasesUpdateParams } from "../../../index.js";
import { type GitCommit, isRefName } from "../../git/objects.js";
import { changesBetween } from "../../git/trees.js";
import { fill } from "../../models/place.js";
import { type Context, on, type Sent } from "../../server/context.js";
import { checkChoice, checkLength, Refusal, validationFailed } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import { changesIn, emit } from "../events.js";
import { moveRef, refMoved, refMoving } from "../git/changes.js";
import { madeLatestOf, publishedByTagOf, type ReleaseRecord, releasesByIdOf, releasesOf } from "./state.js";
import { releaseView } from "./views.js";

type Fields = ReleaseRecord["fields"];
type Changes = Omit<Sent<ReleasesUpdateParams>, "release_id">;

/** Those that a repository has when its discussions are turned on. */
const CATEGORIES = ["Announcements", "General", "Ideas", "Polls", "Q&A", "Show and tell"];

export function publishedAs(repo: RepoState, tag: string): ReleaseRecord | undefined {
  return publishedByTagOf(repo).get(tag);
}

/** Frees the tag of a release that is published. */
function unpublish(repo: RepoState, { fields }: ReleaseRecord): void {
  if (!fields.draft) publishedByTagOf(repo).delete(fields.tag_name);
}

function isFull({ fields }: ReleaseRecord): boolean {
  return !fields.draft && !fields.prerelease;
}

export function latestOf(repo: RepoState): ReleaseRecord | undefined {
  const chosen = madeLatestOf(repo).findLast((release) => isFull(release) && releasesByIdOf(repo).has(release.id));
  return chosen ?? releasesOf(repo).find(isFull);
}

/** What `make_latest: "legacy"` chooses: the release of the newest commit, and among those the highest version. */
function legacyLatestOf(repo: RepoState): ReleaseRecord | undefined {
  const day = ({ fields }: ReleaseRecord): string =>
    repo.git.commitAt(`tags/${fields.tag_name}`)?.committer.date?.slice(0, 10) ?? "";
  const byVersion = new Intl.Collator("en", { numeric: true }).compare;
  return releasesOf(repo)
    .filter(isFull)
    .sort((a, b) => day(b).localeCompare(day(a)) || byVersion(b.fields.tag_name, a.fields.tag_name))[0];
}

/** The tag's commit, or the one that it will be made at. */
export function commitOf({ repo }: Context, tag: string, target: string | undefined): GitCommit {
  if (repo.git.isEmpty) throw validationFailed("Release", undefined, "custom", "Repository is empty.");
  if (!isRefName(tag)) throw validationFailed("Release", "tag_name", "custom", "tag_name is not a valid tag");
  const commit = repo.git.commitAt(`tags/${tag}`) ?? repo.resolve(target);
  if (commit) return commit;
  throw validationFailed("Release", "target_commitish", "invalid");
}

/** A workflow's token may not name a target that adds or changes a workflow, even if the tag exists. */
function checkWorkflows({ repo, caller, isSeed }: Context, target: string): void {
  const commit = caller === "github-actions[bot]" && !isSeed ? repo.resolve(target) : undefined;
  const changes = commit ? changesBetween(repo.resolve(undefined), commit) : [];
  if (changes.some(({ path, after }) => after && path.startsWith(".github/workflows/"))) {
    throw new Refusal(403, "Resource not accessible by integration");
  }
}

function check(context: Context, release: ReleaseRecord, fields: Fields, params: Changes): void {
  const { repo } = context;
  const { make_latest, discussion_category_name: category } = params;
  const before = release.fields;
  checkChoice("make_latest", make_latest, ["true", "false", "legacy"]);
  checkLength("Release", "body", fields.body, 125_000);
  checkWorkflows(context, fields.target_commitish);
  if (before.immutable && (fields.draft || fields.tag_name !== before.tag_name)) {
    throw validationFailed(
      "Release",
      undefined,
      "custom",
      "The tag and state of an immutable release cannot be changed.",
    );
  }
  if (!fields.draft && (publishedAs(repo, fields.tag_name) ?? release) !== release) {
    throw validationFailed("Release", "tag_name", "already_exists");
  }
  const isKnown = category && repo.settings.has_discussions && CATEGORIES.some((name) => sameName(name, category));
  if (category && !isKnown && !before.discussion_url) {
    throw new Refusal(404, "Discussion could not be created. Make sure you passed a valid category name.");
  }
}

/** Changes a release, or adds it if it is new. Publishing it makes its tag. */
export function saveRelease(context: Context, release: ReleaseRecord, params: Changes): void {
  const { repo, now } = context;
  const { make_latest, discussion_category_name, ...given } = params;
  const before = release.fields;
  const fields = fill({ ...before }, given);
  check(context, release, fields, params);
  const commit = commitOf(context, fields.tag_name, fields.target_commitish);
  if (!fields.draft && !repo.git.refs.has(`tags/${fields.tag_name}`))
    moveRef(context, `tags/${fields.tag_name}`, commit);

  const isNew = !releasesByIdOf(repo).has(release.id);
  const isPublishing = before.draft && !fields.draft;
  const wasLatest = make_latest === "false" && latestOf(repo);
  releasesByIdOf(repo).set(release.id, release);
  unpublish(repo, release);
  release.fields = fields;
  release.updated_at = now;
  if (isPublishing) Object.assign(fields, { published_at: now, immutable: repo.hasImmutableReleases });
  if (fields.draft) fields.published_at = null;
  else {
    publishedByTagOf(repo).set(fields.tag_name, release);
    if (discussion_category_name) fields.discussion_url ??= `${context.place.web}/discussions/${release.id}`;
    const choices = { true: release, false: wasLatest, legacy: make_latest === "legacy" && legacyLatestOf(repo) };
    const latest = (isPublishing || make_latest) && choices[make_latest ?? "true"];
    if (latest) madeLatestOf(repo).push(latest);
  }
  emitChanges(context, release, isNew ? undefined : before);
}

export function deleteRelease(context: Context, release: ReleaseRecord): void {
  releasesByIdOf(context.repo).delete(release.id);
  unpublish(context.repo, release);
  emitRelease(context, release, "deleted");
}

function emitChanges(context: Context, release: ReleaseRecord, before: Fields | undefined): void {
  const { draft, prerelease } = release.fields;
  const wasOut = before !== undefined && !before.draft;
  const changes = before && changesIn(before, release.fields, ["name", "body", "tag_name"]);
  if (!before) emitRelease(context, release, "created");
  if (changes) emitRelease(context, release, "edited", { changes });
  if (draft === wasOut) emitRelease(context, release, draft ? "unpublished" : "published");
  if (draft) return;
  // A prerelease that was a draft first is only `published`.
  if (prerelease && (!before || (wasOut && !before.prerelease))) emitRelease(context, release, "prereleased");
  if (!prerelease && (!wasOut || before.prerelease)) emitRelease(context, release, "released");
}

function emitRelease(context: Context, release: ReleaseRecord, action: string, more: object = {}): void {
  emit(context, "release", action, () => ({ release: releaseView(context, release), ...more }));
}

function releaseOfRef({ repo }: Context, ref: string): ReleaseRecord | undefined {
  return ref.startsWith("tags/") ? publishedAs(repo, ref.slice("tags/".length)) : undefined;
}

export const tagListeners = [
  on(refMoving, (context, { ref }) => {
    if (releaseOfRef(context, ref)?.fields.immutable)
      throw new Refusal(422, "The tag of an immutable release cannot be changed.");
  }),
  // A release whose tag is deleted becomes a draft again.
  on(refMoved, (context, { ref, after }) => {
    const release = after ? undefined : releaseOfRef(context, ref);
    if (!release) return;
    unpublish(context.repo, release);
    Object.assign(release.fields, { draft: true, published_at: null });
  }),
];
