import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { ArgumentError, UnprocessableEntityError } from "../../../errors/index.js";
import type { PullRequest, PullRequestSimple } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/pulls.js";
import { checkParams, checkText, checkType, Job } from "../job.js";
import { readBranch, readName, readOptionalName } from "../names.js";
import { type RepositoryNames, readRepository } from "../narrow-operations.js";
import { awaitLateWrite, writeAgain, writeOnce } from "../write-once.js";
import { changeDraft, readPull } from "./mutations.js";
import type { PullsUpsertParams } from "./types.js";

const MOST_TRIES = 4;

export async function upsert(
  connection: Connection,
  params: PullsUpsertParams,
  options: RequestOptions | undefined,
): Promise<PullRequest> {
  const { create, list, update } = operations();
  checkParams(
    "pulls.upsert",
    params,
    create.body.filter((name) => name !== "issue"),
  );
  const { title, body, draft, maintainer_can_modify } = params;
  const [, owner, name] = /^(?:([^:]+):)?(.*)/s.exec(readName("head", params.head)) as string[];
  const branch = readBranch("head", name);
  const base = params.base === undefined ? undefined : readBranch("base", params.base);
  const head_repo = readOptionalName("head_repo", params.head_repo);
  checkText("title", title);
  checkType("body", body, "string");
  checkType("draft", draft, "boolean");
  const job = new Job(connection, params, options);
  const [fork, forkOwner] = head_repo?.toLowerCase().split("/").reverse() ?? [];

  let repository: RepositoryNames | undefined;
  const defaultBranch = async (): Promise<string> => {
    repository ??= await readRepository(job);
    return repository.default_branch;
  };
  // GitHub filters by owner, and one owner may have the branch both in the repository and in forks of it.
  const isFromHead = ({ head: { ref, repo }, base: { repo: target } }: PullRequestSimple): boolean =>
    ref === branch &&
    (fork
      ? repo?.name.toLowerCase() === fork
      : repo?.id === target.id || (!!owner && repo?.owner?.id !== target.owner.id));
  const find = async (): Promise<PullRequest | undefined> => {
    // A repository that has moved is redirected to, but its old owner matches no branch.
    const login = owner ?? forkOwner ?? repository?.full_name.split("/")[0];
    const listed = await job.all(
      job.list<PullRequestSimple>(list, { head: login ? `${login}:${branch}` : branch, base }),
    );
    const open = listed.filter(isFromHead);
    const usual = open.length > 1 && (await defaultBranch());
    const found = usual ? open.find((pull) => pull.base.ref === (base ?? usual)) : open[0];
    if (usual && !found) throw new ArgumentError("base", 'The branch has several open pull requests. Give "base".');
    const pull = found && (await readPull(job, found.number));
    return pull?.state === "open" ? pull : undefined;
  };

  let pull = await find();
  for (let tries = 1; !pull; tries++) {
    const head = owner ? `${owner}:${branch}` : branch;
    const fields = {
      head,
      head_repo,
      base: base ?? (await defaultBranch()),
      title,
      body,
      draft,
      maintainer_can_modify,
    };
    try {
      pull = await writeOnce(job, { send: () => job.main<PullRequest>(create, fields), find });
    } catch (error) {
      // GitHub keeps one open pull request for a head and a base, so of two runs at once only one makes it.
      const isThere = error instanceof UnprocessableEntityError && /already exists/.test(error.message);
      if (!isThere || tries === MOST_TRIES) throw error;
      await (tries === 1 ? defaultBranch() : awaitLateWrite(job));
      pull = await find();
    }
  }
  if (!isSame(title, pull.title) || !isSame(body, pull.body)) {
    const fields = { pull_number: pull.number, title, body };
    pull = await writeAgain(job, () => job.main<PullRequest>(update, fields));
  }
  return draft === undefined ? pull : changeDraft(job, pull, draft);
}

/** GitHub may trim a text, and gives an empty one as `null`. */
function isSame(wanted: string | undefined, found: string | null): boolean {
  return wanted === undefined || wanted.trim() === (found ?? "").trim();
}
