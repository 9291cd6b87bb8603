import type {
  ReleaseNotesContent,
  ReleasesCreateParams,
  ReleasesGenerateNotesParams,
  ReleasesGetByTagParams,
  ReleasesGetParams,
  ReleasesUpdateParams,
} from "../../../index.js";
import { history } from "../../git/history.js";
import { type GitCommit, isRefName } from "../../git/objects.js";
import { fill, inUrl } from "../../models/place.js";
import { type Context, type Routes, route, type Sent } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import {
  checkChoice,
  checkLength,
  created,
  found,
  NO_CONTENT,
  ok,
  Unsupported,
  validationFailed,
} from "../../server/reply.js";
import { type RepoState, remove } from "../../state/repository.js";
import { moveRef } from "../git/changes.js";
import { pullsOf } from "../issues/state.js";
import { madeLatestOf, type ReleaseRecord, releasesOf } from "./state.js";
import { releaseView } from "./views.js";

const FIELDS = ["tag_name", "target_commitish", "name", "body", "draft", "prerelease", "make_latest"] as const;

/** Drafts are hidden from a caller without credentials. */
export function visibleReleases({ repo, caller }: Context): ReleaseRecord[] {
  return releasesOf(repo).filter(({ fields }) => !fields.draft || caller !== undefined);
}

export function releaseAt(context: Context, id: number): ReleaseRecord {
  return found(visibleReleases(context).find((release) => release.id === id));
}

function publishedAs(repo: RepoState, tag: string): ReleaseRecord | undefined {
  return releasesOf(repo).find(({ fields }) => !fields.draft && fields.tag_name === tag);
}

function latestOf(repo: RepoState): ReleaseRecord | undefined {
  return [...madeLatestOf(repo), ...releasesOf(repo)].find(({ fields }) => !fields.draft && !fields.prerelease);
}

/** The tag's commit, or the one that it will be made at. */
function commitOf({ repo }: Context, tag: string, target: string | undefined): GitCommit {
  if (repo.git.isEmpty) throw validationFailed("Release", undefined, "custom", "Repository is empty.");
  if (!isRefName(tag)) throw validationFailed("Release", "tag_name", "custom", "tag_name is not a valid tag");
  const commit = repo.git.commitAt(`tags/${tag}`) ?? repo.resolve(target);
  if (commit) return commit;
  throw validationFailed("Release", "target_commitish", "invalid");
}

function notesFor(context: Context, params: Sent<ReleasesGenerateNotesParams>): ReleaseNotesContent {
  const { repo, place } = context;
  const { tag_name, previous_tag_name: asked } = params;
  const previous =
    asked ?? releasesOf(repo).find(({ fields }) => !fields.draft && fields.tag_name !== tag_name)?.fields.tag_name;
  const since = repo.git.commitAt(`tags/${previous}`);
  if (asked !== undefined && !since) throw validationFailed("Release", "previous_tag_name", "invalid");
  const shas = new Set(history(commitOf(context, tag_name, params.target_commitish), since).map(({ sha }) => sha));
  const lines = pullsOf(repo)
    .filter(({ pull }) => pull.merge && shas.has(pull.merge.sha))
    .map(({ title, login, number }) => `* ${title} by @${login} in ${place.web}/pull/${number}\n`);
  const changed = lines.length > 0 ? `## What's Changed\n${lines.join("")}\n\n` : "";
  const log = since ? `compare/${previous}...${tag_name}` : `commits/${tag_name}`;
  return { name: tag_name, body: `${changed}**Full Changelog**: ${place.web}/${inUrl(log)}` };
}

/** Changes a release. Publishing it makes its tag. */
function change(
  context: Context,
  release: ReleaseRecord,
  params: Omit<Sent<ReleasesUpdateParams>, "release_id">,
): void {
  const { repo, now } = context;
  const { make_latest, ...given } = params;
  const before = release.fields;
  const fields = fill({ ...before }, given);
  checkChoice("make_latest", make_latest, ["true", "false", "legacy"]);
  if (make_latest === "legacy") throw new Unsupported('make_latest: "legacy"');
  checkLength("Release", "body", fields.body, 125_000);
  if (before.immutable && (fields.draft || fields.tag_name !== before.tag_name)) {
    throw validationFailed(
      "Release",
      undefined,
      "custom",
      "The tag and state of an immutable release cannot be changed.",
    );
  }
  const commit = commitOf(context, fields.tag_name, fields.target_commitish);
  if (!fields.draft && (publishedAs(repo, fields.tag_name) ?? release) !== release) {
    throw validationFailed("Release", "tag_name", "already_exists");
  }

  const isPublishing = before.draft && !fields.draft;
  const wasLatest = latestOf(repo);
  release.fields = fields;
  release.updated_at = now;
  if (fields.draft) {
    fields.published_at = null;
    return;
  }
  if (isPublishing) Object.assign(fields, { published_at: now, immutable: repo.hasImmutableReleases });
  if (!repo.git.refs.has(`tags/${fields.tag_name}`)) moveRef(context, `tags/${fields.tag_name}`, commit);
  const latest = make_latest === "false" ? wasLatest : (isPublishing || make_latest) && release;
  if (latest) madeLatestOf(repo).unshift(latest);
}

export const releases: Routes = {
  "releases.list": route([], (context) =>
    paged(context, visibleReleases(context), (release) => releaseView(context, release)),
  ),

  "releases.get": route<ReleasesGetParams>([], (context, { release_id }) =>
    ok(releaseView(context, releaseAt(context, release_id))),
  ),

  "releases.getByTag": route<ReleasesGetByTagParams>([], (context, { tag }) =>
    ok(releaseView(context, found(publishedAs(context.repo, tag)))),
  ),

  "releases.getLatest": route([], (context) => ok(releaseView(context, found(latestOf(context.repo))))),

  "releases.create": route<ReleasesCreateParams>(
    [...FIELDS, "generate_release_notes"],
    (context, { generate_release_notes, ...params }) => {
      const { tag_name, name, body, draft = false } = params;
      const notes = generate_release_notes && notesFor(context, params);
      const wording = notes && { name: name ?? notes.name, body: body ? `${body}\n\n${notes.body}` : notes.body };
      const fields = {
        tag_name,
        target_commitish: context.repo.settings.default_branch,
        draft: true,
        prerelease: false,
      };
      const release = { ...context.made(), fields, assets: [] };
      change(context, release, { ...params, ...wording, draft });
      releasesOf(context.repo).unshift(release);
      return created(releaseView(context, release));
    },
  ),

  "releases.update": route<ReleasesUpdateParams>(FIELDS, (context, { release_id, ...params }) => {
    const release = releaseAt(context, release_id);
    change(context, release, params);
    return ok(releaseView(context, release));
  }),

  "releases.delete": route<ReleasesGetParams>([], (context, { release_id }) => {
    const { repo } = context;
    const release = releaseAt(context, release_id);
    remove(releasesOf(repo), release);
    madeLatestOf(repo).splice(0, Infinity, ...madeLatestOf(repo).filter((other) => other !== release));
    return NO_CONTENT;
  }),

  "releases.generateNotes": route<ReleasesGenerateNotesParams>(
    ["tag_name", "target_commitish", "previous_tag_name"],
    (context, params) => ok(notesFor(context, params)),
  ),
};
