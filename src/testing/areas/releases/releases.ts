import type {
  ReleaseNotesContent,
  ReleasesCreateParams,
  ReleasesGenerateNotesParams,
  ReleasesGetByTagParams,
  ReleasesGetParams,
  ReleasesUpdateParams,
} from "../../../index.js";
import { type Context, type Routes, route, type Sent } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { created, found, NO_CONTENT, ok, type Reply } from "../../server/reply.js";
import { commitOf, deleteRelease, latestOf, publishedAs, saveRelease } from "./changes.js";
import { notesFor } from "./notes.js";
import { type ReleaseRecord, releasesByIdOf, releasesOf } from "./state.js";
import { releaseView } from "./views.js";

const FIELDS = [
  "tag_name",
  "target_commitish",
  "name",
  "body",
  "draft",
  "prerelease",
  "make_latest",
  "discussion_category_name",
] as const;

/** Drafts are hidden from a caller without credentials. */
function isVisible({ caller }: Context, { fields }: ReleaseRecord): boolean {
  return !fields.draft || caller !== undefined;
}

export function visibleReleases(context: Context): ReleaseRecord[] {
  return releasesOf(context.repo).filter((release) => isVisible(context, release));
}

export function releaseAt(context: Context, id: number): ReleaseRecord {
  const release = found(releasesByIdOf(context.repo).get(id));
  return found(isVisible(context, release) && release);
}

function generateNotes(context: Context, params: Sent<ReleasesGenerateNotesParams>): ReleaseNotesContent {
  return notesFor(context, commitOf(context, params.tag_name, params.target_commitish), params);
}

function setImmutable({ repo }: Context, isOn: boolean): Reply {
  repo.hasImmutableReleases = isOn;
  return NO_CONTENT;
}

export const releases: Routes = {
  "releases.list": route([], (context) =>
    paged(
      context,
      remembered(context, () => visibleReleases(context)),
      (release) => releaseView(context, release),
    ),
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
      const notes = generate_release_notes && generateNotes(context, params);
      const wording = notes && { name: name ?? notes.name, body: body ? `${body}\n\n${notes.body}` : notes.body };
      const fields = {
        tag_name,
        target_commitish: context.repo.settings.default_branch,
        draft: true,
        prerelease: false,
      };
      const release = { ...context.made(), fields, assets: [] };
      saveRelease(context, release, { ...params, ...wording, draft });
      return created(releaseView(context, release));
    },
  ),

  "releases.update": route<ReleasesUpdateParams>(FIELDS, (context, { release_id, ...params }) => {
    const release = releaseAt(context, release_id);
    saveRelease(context, release, params);
    return ok(releaseView(context, release));
  }),

  "releases.delete": route<ReleasesGetParams>([], (context, { release_id }) => {
    deleteRelease(context, releaseAt(context, release_id));
    return NO_CONTENT;
  }),

  "releases.generateNotes": route<ReleasesGenerateNotesParams>(
    ["tag_name", "target_commitish", "previous_tag_name", "configuration_file_path"],
    (context, params) => ok(generateNotes(context, params)),
  ),

  "repos.checkImmutableReleases": route([], ({ repo }) =>
    ok({ enabled: found(repo.hasImmutableReleases), enforced_by_owner: false }),
  ),
  "repos.enableImmutableReleases": route([], (context) => setImmutable(context, true)),
  "repos.disableImmutableReleases": route([], (context) => setImmutable(context, false)),
};
