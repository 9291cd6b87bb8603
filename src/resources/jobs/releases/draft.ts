// The release itself, apart from its assets: finding it, drafting it and publishing it.
import { UnprocessableEntityError } from "../../../errors/index.js";
import type { Release, ReleaseNotesContent } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/releases.js";
import type { ReleasesCreateParams } from "../../generated/params/releases.js";
import { ifFound, type Job } from "../job.js";
import { writeOnce } from "../write-once.js";

/** The published release of a tag, or else its oldest draft. */
export async function findRelease(job: Job, tag: string): Promise<Release | undefined> {
  const published = await ifFound(job.call<Release>(operations().getByTag, { tag }));
  if (published) return published;
  // A draft has no tag yet, so only the list shows it, and GitHub does not say where in the list.
  let oldest: Release | undefined;
  try {
    for await (const release of job.list<Release>(operations().list, {})) {
      if (release.tag_name !== tag) continue;
      if (!release.draft) return release;
      if (!oldest || release.id < oldest.id) oldest = release;
    }
  } catch (error) {
    // GitHub refuses to list more than the newest 1,000, which must not bar such a repository from releasing.
    if (!(error instanceof UnprocessableEntityError && /only the first \d+ results/i.test(error.message))) throw error;
  }
  return oldest;
}

export function createDraft(job: Job, fields: ReleasesCreateParams): Promise<Release> {
  // A draft can be neither the latest release nor the subject of a discussion.
  const { make_latest, discussion_category_name, ...rest } = fields;
  return writeOnce(job, {
    send: () => job.main<Release>(operations().create, { ...rest, draft: true }),
    find: () => findRelease(job, fields.tag_name),
  });
}

/** Publishes the draft, unless `fields.draft`. One that was found, and not made, gets this run's fields too. */
export async function finishDraft(
  job: Job,
  release: Release,
  fields: ReleasesCreateParams,
  wasFound: boolean,
): Promise<Release> {
  const { tag_name, target_commitish, prerelease, make_latest, discussion_category_name, draft = false } = fields;
  const release_id = release.id;
  const get = (): Promise<Release> => job.call<Release>(operations().get, { release_id });
  const changes = {
    ...(wasFound && { target_commitish, prerelease, ...(await titleAndNotes(job, release, fields)) }),
    // `draft: true` is never sent, since it would take back a release that another job has just published.
    ...(!draft && { draft, make_latest, discussion_category_name }),
  };
  if (Object.values(changes).every((value) => value === undefined)) return get();
  return writeOnce(job, {
    // Without `tag_name`, GitHub moves a draft to a tag such as "untagged-1a2b".
    send: () => job.main<Release>(operations().update, { release_id, tag_name, ...changes }),
    find: async () => {
      const now = await get();
      return draft || now.draft ? undefined : now;
    },
  });
}

/** An update cannot generate notes, so this does what creating would have done. It keeps the draft's own words. */
async function titleAndNotes(job: Job, draft: Release, fields: ReleasesCreateParams): Promise<object> {
  const { tag_name, target_commitish, name, body } = fields;
  if (!fields.generate_release_notes) return { name, body };
  const notes = await job.call<ReleaseNotesContent>(operations().generateNotes, { tag_name, target_commitish });
  // Notes that an earlier run generated begin with the same line, and give way to these.
  const [heading] = notes.body.trim().split(/\r?\n/);
  const lines = (draft.body ?? "").split(/\r?\n/);
  const end = heading ? lines.indexOf(heading) : -1;
  const own = body ?? (end < 0 ? lines : lines.slice(0, end)).join("\n").trimEnd();
  return { name: name ?? (draft.name || notes.name), body: own ? `${own}\n\n${notes.body}` : notes.body };
}
