import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { backoff, DEFAULT_RETRY } from "../../../client/policies/retry.js";
import { ConflictError, NotFoundError } from "../../../errors/index.js";
import type { Commit, GitCommit } from "../../../models/generated/types/index.js";
import { sleep } from "../../../support/wait.js";
import { operations as git } from "../../generated/operations/git.js";
import { operations as repos } from "../../generated/operations/repos.js";
import { saysRace } from "../git/race.js";
import { isRefused, moveRef, readRef } from "../git/refs.js";
import { checkParams, checkText, checkType, ifFound, Job } from "../job.js";
import { branchName, readBranch, readOptionalName } from "../names.js";
import { LIST_COMPARED_COMMITS, readRepository } from "../narrow-operations.js";
import { writeAgain, writeOnce } from "../write-once.js";
import { planChanges, readChanges } from "./changes.js";
import type { ReposCommitFilesParams, ReposCommitFilesResult } from "./types.js";
import { writeFile } from "./write.js";
import { writeTree } from "./write-tree.js";

/** A try fails only when another writer's succeeds, so this many writers at once all get through. */
const MOST_TRIES = 20;

export async function commitFiles(
  connection: Connection,
  params: ReposCommitFilesParams,
  options: RequestOptions | undefined,
): Promise<ReposCommitFilesResult> {
  checkParams("repos.commitFiles", params, ["branch", "from", "message", "files", "force", "author", "committer"]);
  const { owner, repo, message, author, committer, force } = params;
  const branch = readBranch("branch", params.branch);
  let from = readOptionalName("from", params.from);
  checkText("message", message);
  checkType("force", force, "boolean");
  const changes = readChanges(params.files);
  const job = new Job(connection, params, options);
  const authorship = { message, author, committer };
  job.check(git().createCommit, authorship);

  const ref = `heads/${branch}`;
  const readHead = async (): Promise<string | undefined> => (await readRef(job, ref))?.object.sha;
  const readCommit = (commit_sha: string): Promise<GitCommit> => job.call(git().getCommit, { commit_sha });
  const stored = new Set<unknown>();
  /** What the call has done to an empty repository. */
  let first: { sha: string | undefined; path: string } | undefined;

  /** Builds the commit on the branch as it is now, and moves the branch to it. */
  const commitOn = async (head: string | undefined): Promise<ReposCommitFilesResult> => {
    if (force || !head) from ??= `refs/heads/${(await readRepository(job)).default_branch}`;
    const tip = head === undefined ? undefined : await readCommit(head);
    const base = tip && (!force || branchName(from as string) === branch) ? tip : await resolve(job, from as string);
    const plan = await planChanges(job, base.tree.sha, changes);
    const paths = [...plan.deletions, ...plan.writes].map(({ path }) => path);
    const changed = [...new Set(first ? [first.path, ...paths] : paths)];

    let commit = first && first.sha === base.sha ? tip : undefined;
    if (paths.length > 0) {
      const tree = await writeTree(job, base.tree.sha, plan, stored);
      if (tip?.tree.sha === tree && tip.parents.map(({ sha }) => sha).join() === base.sha) {
        return { sha: tip.sha, commit: undefined, changed };
      }
      commit = await writeAgain(job, () =>
        job.main<GitCommit>(git().createCommit, { ...authorship, tree, parents: [base.sha] }),
      );
    }
    const { sha } = commit ?? base;
    const hasLanded = async (): Promise<true | undefined> => {
      const now = await readHead();
      return now === sha || (commit && now && now !== head && (await contains(job, now, sha))) || undefined;
    };
    if (sha !== head) {
      const send = (): Promise<unknown> => moveRef(job, ref, sha, head, base !== tip);
      await writeOnce(job, { send, find: hasLanded }).catch(async (error) => {
        // An unanswered attempt that GitHub applied late makes the next one fail.
        if (!isRefused(error) || !(await hasLanded())) throw error;
      });
    }
    return { sha, commit, changed };
  };

  /** Gives an empty repository its first commit. Only the contents route can, and it takes one file. */
  const begin = async (error: unknown): Promise<string | undefined> => {
    const file = changes.find(({ bytes, mode }) => bytes && !mode) ?? changes.find(({ bytes }) => bytes);
    if (!(error instanceof ConflictError) || !file || branchName(from ?? branch) !== branch) throw error;
    const { path, bytes: content } = file;
    try {
      const write = { owner, repo, ...authorship, branch, path, content: content as Uint8Array };
      const { commit } = await writeFile(connection, write, job.stepOptions);
      first = commit && { path, sha: commit.sha };
    } catch (refusal) {
      if (!(isRefused(refusal) || refusal instanceof NotFoundError)) throw refusal;
      // Another writer may have made the first commit meanwhile.
      return readHead().catch(() => Promise.reject(refusal));
    }
    return readHead();
  };

  for (let tries = 1; ; tries++) {
    const head = await readHead().catch(begin);
    try {
      return await commitOn(head);
    } catch (error) {
      if (!isRefused(error) || tries === MOST_TRIES || (!saysRace(error) && (await readHead()) === head)) throw error;
      await sleep(backoff(job.retry || DEFAULT_RETRY, tries) * Math.random(), job.signal);
    }
  }
}

/** The commit that a branch, a tag or an id names. The list of commits gives it without its diff. */
async function resolve(job: Job, sha: string): Promise<Pick<GitCommit, "sha" | "tree">> {
  const { items, response } = await job.firstPage<Commit>(repos().listCommits, { sha }, 1);
  if (items[0]) return { sha: items[0].sha, tree: items[0].commit.tree };
  throw new NotFoundError('"from" names no commit.', { method: "GET", url: response.url, status: 404 });
}

async function contains(job: Job, head: string, base: string): Promise<boolean> {
  // GitHub answers 404 for commits with no history in common.
  const page = await ifFound(job.firstPage(LIST_COMPARED_COMMITS, { base, head }, 1));
  return (page?.data as { behind_by: number } | undefined)?.behind_by === 0;
}
