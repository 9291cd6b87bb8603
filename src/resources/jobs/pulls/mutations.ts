// Changes to a pull request that only GraphQL can make.
import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { choiceOption, invalid } from "../../../errors/arguments.js";
import { GraphQLError } from "../../../errors/index.js";
import type { PullRequest } from "../../../models/generated/types/index.js";
import { operations } from "../../generated/operations/pulls.js";
import { graphql } from "../graphql.js";
import { checkParams, checkType, Job } from "../job.js";
import { readOptionalName } from "../names.js";
import { awaitLateWrite, writeOnce } from "../write-once.js";
import type { PullsEnableAutoMergeParams, PullsSetDraftParams } from "./types.js";

const MOST_READS = 3;

export function readPull(job: Job, pull_number: number): Promise<PullRequest> {
  return job.call(operations().get, { pull_number });
}

export async function setDraft(
  connection: Connection,
  params: PullsSetDraftParams,
  options: RequestOptions | undefined,
): Promise<PullRequest> {
  checkParams("pulls.setDraft", params, ["pull_number", "draft"]);
  const { pull_number, draft } = params;
  if (typeof draft !== "boolean") throw invalid("draft", "a boolean", draft);
  const job = new Job(connection, params, options);
  return changeDraft(job, await readPull(job, pull_number), draft);
}

export function changeDraft(job: Job, pull: PullRequest, draft: boolean): Promise<PullRequest> {
  const name = draft ? "convertPullRequestToDraft" : "markPullRequestReadyForReview";
  return mutate(job, pull, name, {}, (now) => Boolean(now.draft) === draft);
}

export async function enableAutoMerge(
  connection: Connection,
  params: PullsEnableAutoMergeParams,
  options: RequestOptions | undefined,
): Promise<PullRequest> {
  checkParams("pulls.enableAutoMerge", params, [
    "pull_number",
    "merge_method",
    "commit_title",
    "commit_message",
    "sha",
  ]);
  const { pull_number, merge_method, commit_title, commit_message } = params;
  if (merge_method !== undefined) choiceOption("merge_method", merge_method, ["merge", "squash", "rebase"]);
  checkType("commit_title", commit_title, "string");
  checkType("commit_message", commit_message, "string");
  const sha = readOptionalName("sha", params.sha);
  const job = new Job(connection, params, options);
  const input = {
    mergeMethod: merge_method?.toUpperCase(),
    commitHeadline: commit_title,
    commitBody: commit_message,
    expectedHeadOid: sha,
  };
  const isOn = ({ auto_merge: on }: PullRequest): boolean =>
    on != null &&
    Object.entries({ merge_method, commit_title, commit_message }).every(
      ([name, value]) => value === undefined || value === Reflect.get(on, name),
    );
  const isDone = (now: PullRequest): boolean => (now.merged || isOn(now)) && (sha ?? now.head.sha) === now.head.sha;
  return mutate(job, await readPull(job, pull_number), "enablePullRequestAutoMerge", input, isDone);
}

/** Runs the mutation unless the pull request is as wanted, and gives the pull request as it is then. */
async function mutate(
  job: Job,
  pull: PullRequest,
  name: string,
  input: object,
  isDone: (pull: PullRequest) => boolean,
): Promise<PullRequest> {
  if (isDone(pull)) return pull;
  const type = `${name.charAt(0).toUpperCase()}${name.slice(1)}Input`;
  const query = `mutation($input:${type}!){${name}(input:$input){clientMutationId}}`;
  const find = (): Promise<PullRequest | undefined> =>
    readPull(job, pull.number).then((now) => (isDone(now) ? now : undefined));
  try {
    await writeOnce(job, {
      send: () => graphql(job, query, { input: { ...input, pullRequestId: pull.node_id } }),
      find,
    });
  } catch (error) {
    // GitHub may refuse a change that another run has just made.
    if (!(error instanceof GraphQLError && (await find()))) throw error;
  }
  // A read may lag behind the write.
  for (let reads = 1; ; reads++) {
    const now = await readPull(job, pull.number);
    if (isDone(now) || reads === MOST_READS) return now;
    await awaitLateWrite(job);
  }
}
