// The release itself, apart from its assets: finding it, drafting it and publishing it.
// GitHub allows any number of drafts of one tag. Every run works on the oldest, so they all meet in one.
import { UnprocessableEntityError } from "../../../errors/index.js";
import type { Release } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/releases.js";
import type { ReleasesCreateParams } from "../../generated/params/releases.js";
import { ifFound, type Job } from "../job.js";
import { writeOnce } from "../write-once.js";
import { isBodyTooLong, titleAndNotes } from "./notes.js";

export interface Chosen {
  release: Release;
  /** Whether this run has made it, with all its fields. */
  isOwn: boolean;
  /** The other drafts of the tag. */
  twins: Release[];
}

export function findPublished(job: Job, tag: string): Promise<Release | undefined> {
  return ifFound(job.call<Release>(operations().getByTag, { tag }));
}

/** The release of a tag that is published, or else its oldest draft. A draft has no tag yet, so only the list shows it. */
export async function findListed(job: Job, tag: string, made?: Release): Promise<Chosen | undefined> {
  // A list may lag behind a write, and may show a release twice when another is added between its pages.
  const found = new Map(made ? [[made.id, made]] : []);
  try {
    for await (const { items } of job.pages(job.list<Release>(operations().list, {}))) {
      for (const release of items) if (release.tag_name === tag) found.set(release.id, release);
    }
  } catch (error) {
    // GitHub refuses to list more than the newest 1,000, which must not bar such a repository from releasing.
    if (!(error instanceof UnprocessableEntityError && /only the first \d+ results/i.test(error.message))) throw error;
  }
  const [release, ...twins] = [...found.values()].sort((a, b) => Number(a.draft) - Number(b.draft) || a.id - b.id);
  return release && { release, isOwn: release.id === made?.id, twins };
}

/** Makes a draft, and gives it up if another run has made one first. */
export async function createDraft(job: Job, fields: ReleasesCreateParams): Promise<Chosen> {
  // A draft can be neither the latest release nor the subject of a discussion.
  const { make_latest, discussion_category_name, ...rest } = fields;
  const send = (): Promise<Release> => job.main<Release>(operations().create, { ...rest, draft: true });
  const find = (): Promise<Chosen | undefined> => findListed(job, fields.tag_name);
  let made: Release | Chosen;
  try {
    made = await writeOnce<Release | Chosen>(job, { send, find });
  } catch (error) {
    if (!fields.generate_release_notes || !isBodyTooLong(error)) throw error;
    // As for a draft that was found, the last step generates the notes, and there they can be shortened.
    return { ...(await createDraft(job, { ...fields, generate_release_notes: false })), isOwn: false };
  }
  if ("twins" in made) return made;
  const chosen = (await findListed(job, fields.tag_name, made)) as Chosen;
  if (chosen.isOwn) return chosen;
  await deleteDraft(job, made);
  return { ...chosen, twins: chosen.twins.filter(({ id }) => id !== made.id) };
}

/**
 * Deletes the twins that a lost reply or a killed run has left: they have no asset, and no text that differs from
 * this draft's.
 */
export async function withoutEmptyTwins(job: Job, { release, twins }: Chosen): Promise<Release[]> {
  const wording = ({ author, name, body }: Release): string => JSON.stringify([author?.id, name || "", body || ""]);
  const isEmpty = (twin: Release): boolean =>
    twin.draft && twin.assets?.length === 0 && wording(twin) === wording(release);
  for (const twin of twins.filter(isEmpty)) await deleteDraft(job, twin);
  return twins.filter((twin) => !isEmpty(twin));
}

async function deleteDraft(job: Job, { id }: Release): Promise<void> {
  await ifFound(job.call(operations().delete, { release_id: id }));
}

/** Publishes the draft, unless `fields.draft`. One that was found, and not made, gets this run's fields too. */
export async function finishDraft(
  job: Job,
  { release, isOwn }: Chosen,
  fields: ReleasesCreateParams,
): Promise<Release> {
  const { tag_name, target_commitish, prerelease, make_latest, discussion_category_name, draft = false } = fields;
  const release_id = release.id;
  const get = (): Promise<Release> => job.call<Release>(operations().get, { release_id });
  const changes = {
    ...(!isOwn && { target_commitish, prerelease, ...(await titleAndNotes(job, release, fields)) }),
    // `draft: true` is never sent, since it would take back a release that another run has just published.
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
