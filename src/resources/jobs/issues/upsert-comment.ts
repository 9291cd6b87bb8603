import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { ArgumentError, ForbiddenError } from "../../../errors/index.js";
import type { IssueComment, SimpleUser } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/issues.js";
import { checkOptionalText, checkParams, checkText, ifFound, Job } from "../job.js";
import { GET_OWN_LOGIN } from "../narrow-operations.js";
import { writeOnce } from "../write-once.js";
import type { IssuesUpsertCommentParams } from "./types.js";

export async function upsertComment(
  connection: Connection,
  params: IssuesUpsertCommentParams,
  options: RequestOptions | undefined,
): Promise<IssueComment> {
  checkParams("issues.upsertComment", params, ["issue_number", "marker", "body", "author"]);
  checkText("marker", params.marker);
  checkText("body", params.body);
  checkOptionalText("author", params.author);
  const job = new Job(connection, params, options);
  job.check(operations().createComment, { issue_number: params.issue_number, body: params.body });
  return new MarkedComment(job, params).upsert();
}

/** Comments outlive releases, so what this gives must never change. */
function tagOf(marker: string): string {
  const inside = /^<!--(.*\S.*)-->$/.exec(marker)?.[1];
  if (/--!?>|\p{Cc}/u.test(inside ?? marker)) {
    throw new ArgumentError("marker", '"marker" must be one line: a name without "-->", or one whole HTML comment.');
  }
  return inside === undefined ? `<!-- hubwright:v1 ${marker} -->` : marker;
}

class MarkedComment {
  readonly #job: Job;
  readonly #issue_number: number;
  readonly #tag: string;
  readonly #body: string;
  /** `null` for an app, which cannot ask for its own login. */
  #login: string | null | undefined;

  constructor(job: Job, { issue_number, marker, body, author }: IssuesUpsertCommentParams) {
    this.#job = job;
    this.#issue_number = issue_number;
    this.#tag = tagOf(marker);
    // It comes first, where a reply's quotation cannot put it and an unclosed code block cannot show it.
    this.#body = body.startsWith(this.#tag) ? body : `${this.#tag}\n${body}`;
    this.#login = author;
  }

  async upsert(): Promise<IssueComment> {
    const updated = await this.#keepOldest(await this.#findOwn());
    if (updated) return updated;
    const created = await writeOnce(this.#job, {
      send: () =>
        this.#job.main<IssueComment>(operations().createComment, {
          issue_number: this.#issue_number,
          body: this.#body,
        }),
      find: async () => this.#keepOldest(await this.#findOwn()),
    });
    this.#login = created.user?.login ?? this.#login;
    try {
      // Jobs that run side by side may each have found nothing, and each have commented. The comment
      // is made, so this look is not worth waiting out an outage for.
      const all = await this.#findOwn(this.#job.with({ retry: false }));
      return (all.some(({ id }) => id < created.id) && (await this.#keepOldest(all))) || created;
    } catch (error) {
      this.#job.signal?.throwIfAborted();
      this.#job.warn(`comment ${created.id} was made, but the look for duplicates of it failed: ${error}`);
      return created;
    }
  }

  /** Our comments with the marker, oldest first. */
  async #findOwn(job = this.#job): Promise<IssueComment[]> {
    const marked: IssueComment[] = [];
    const comments = job.list<IssueComment>(operations().listComments, { issue_number: this.#issue_number });
    for await (const comment of comments) {
      if (this.#isMarked(comment) && (await this.#isOwn(comment.user))) marked.push(comment);
    }
    return marked;
  }

  /** Scripts that had a marker of their own often put it on the last line. */
  #isMarked({ body }: IssueComment): boolean {
    return `${body}`.startsWith(this.#tag) || `${body}`.trimEnd().endsWith(`\n${this.#tag}`);
  }

  /** Anyone can paste the marker, and a token with write access could edit their comment. */
  async #isOwn(user: SimpleUser | null): Promise<boolean> {
    if (this.#login === undefined) this.#login = await this.#askLogin();
    return this.#login === null ? user?.type === "Bot" : user?.login.toLowerCase() === this.#login.toLowerCase();
  }

  async #askLogin(): Promise<string | null> {
    // An app that finds its installation from each call's repository could not even ask.
    if (this.#job.connection.settings.auth.type === "app") return null;
    try {
      return (await this.#job.connection.call<{ login: string }>(GET_OWN_LOGIN, {}, this.#job.stepOptions)).login;
    } catch (error) {
      if (error instanceof ForbiddenError) return null;
      throw error;
    }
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
        const now = await this.#job.call<IssueComment>(operations().getComment, { comment_id });
        return this.#hasBody(now) ? now : undefined;
      },
    });
  }

  #hasBody({ body }: IssueComment): boolean {
    return body?.trimEnd() === this.#body.trimEnd();
  }
}
