import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { IssueComment } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/issues.js";
import { Author } from "../author.js";
import { checkParams, checkText, ifFound, Job } from "../job.js";
import { readName, readOptionalName } from "../names.js";
import { awaitLateWrite, writeOnce } from "../write-once.js";
import { endsWithTag, tagFor } from "./marker.js";
import type { IssuesUpsertCommentParams } from "./types.js";

/** The copies that one call edits or deletes. The next call goes on with the rest. */
const MOST_COPIES = 100;

export async function upsertComment(
  connection: Connection,
  params: IssuesUpsertCommentParams,
  options: RequestOptions | undefined,
): Promise<IssueComment> {
  checkParams("issues.upsertComment", params, ["issue_number", "marker", "body", "author"]);
  checkText("body", params.body);
  const job = new Job(connection, params, options);
  job.check(operations().createComment, { issue_number: params.issue_number, body: params.body });
  return new MarkedComment(job, params).upsert();
}

/** Every run keeps the oldest copy, so runs that go side by side never delete each other's last one. */
class MarkedComment {
  readonly #job: Job;
  readonly #issue_number: number;
  readonly #tag: string;
  readonly #body: string;
  readonly #author: Author;

  constructor(job: Job, { issue_number, marker, body, author }: IssuesUpsertCommentParams) {
    this.#job = job;
    this.#issue_number = issue_number;
    this.#tag = tagFor(readName("marker", marker));
    // It comes first, where a reply's quotation cannot put it and an unclosed code block cannot show it.
    this.#body = body.startsWith(this.#tag) ? body : `${this.#tag}\n${body}`;
    this.#author = new Author(job, readOptionalName("author", author));
  }

  async upsert(): Promise<IssueComment> {
    const job = this.#job;
    const findAndUpdate = async (): Promise<IssueComment | undefined> => this.#keepOldest(await this.#findOwn(job));
    const updated = await findAndUpdate();
    if (updated) return updated;
    let isInDoubt = false;
    const created = await writeOnce(job, {
      send: () =>
        job.main<IssueComment>(operations().createComment, { issue_number: this.#issue_number, body: this.#body }),
      find: findAndUpdate,
      onDoubt: () => {
        isInDoubt = true;
      },
    });
    this.#author.login = created.user?.login ?? this.#author.login;
    try {
      if (isInDoubt) await awaitLateWrite(job);
      // Runs that go side by side may each have found nothing, and each have commented. The comment
      // is made, so this look is not worth waiting out an outage for.
      const all = await this.#findOwn(job.with({ retry: false }));
      return (all.some(({ id }) => id !== created.id) && (await this.#keepOldest(all))) || created;
    } catch (error) {
      job.signal?.throwIfAborted();
      job.warn(`comment ${created.id} was made, but the look for duplicates of it failed: ${error}`);
      return created;
    }
  }

  /** Our comments with the marker, oldest first. Anyone can paste a marker, and a token could edit their comment. */
  async #findOwn(job: Job): Promise<IssueComment[]> {
    const marked = new Map<number, IssueComment>();
    let inherited: IssueComment | undefined;
    const list = job.list<IssueComment>(operations().listComments, { issue_number: this.#issue_number });
    for await (const { items } of job.pages(list)) {
      for (const comment of items) {
        const body = `${comment.body}`;
        const isMarked = body.startsWith(this.#tag);
        if (!(isMarked || endsWithTag(body, this.#tag)) || !(await this.#author.is(comment.user))) continue;
        // A comment that two pages both hold must not be deleted as a copy of itself.
        if (isMarked) marked.set(comment.id, comment);
        else inherited ??= comment;
      }
    }
    // A tag on the last line may be a quotation, so such a comment is never deleted, and is the last resort.
    if (marked.size === 0) return inherited ? [inherited] : [];
    return [...marked.values()].sort((a, b) => a.id - b.id).slice(0, MOST_COPIES);
  }

  /** Gives the oldest the body, and deletes its author's others. `undefined` if none is there any more. */
  async #keepOldest([oldest, ...others]: IssueComment[]): Promise<IssueComment | undefined> {
    if (!oldest) return undefined;
    const kept = this.#hasBody(oldest) ? oldest : await ifFound(this.#update(oldest.id));
    if (!kept) return this.#keepOldest(others);
    for (const { id, user } of others) {
      if (user?.id === oldest.user?.id) await ifFound(this.#job.call(operations().deleteComment, { comment_id: id }));
    }
    return kept;
  }

  #update(comment_id: number): Promise<IssueComment> {
    return writeOnce(this.#job, {
      send: () => this.#job.main<IssueComment>(operations().updateComment, { comment_id, body: this.#body }),
      find: async () => {
        const now = await ifFound(this.#job.call<IssueComment>(operations().getComment, { comment_id }));
        return now && this.#hasBody(now) ? now : undefined;
      },
    });
  }

  #hasBody({ body }: IssueComment): boolean {
    return body?.trimEnd() === this.#body.trimEnd();
  }
}
