import type { CheckRun, CommitStatus, PullRequestMinimal } from "../../../index.js";
import { checkRunModel, statusModel } from "../../models/commits.js";
import { fill, identity } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { found } from "../../server/reply.js";
import { appIdOf } from "../apps/state.js";
import { appView } from "../apps/views.js";
import { pullsOf } from "../issues/state.js";
import { repoView } from "../repos/views.js";
import { type CheckRunRecord, currentRunsIn, type StatusRecord, type SuiteRecord, suiteState } from "./state.js";

/** The open pull requests of this repository whose head is the commit. */
function pullsAt({ repo, place }: Context, sha: string): PullRequestMinimal[] {
  const { id, name } = repo.settings;
  const side = ({ ref, commit }: { ref: string; commit: { sha: string } }): PullRequestMinimal["head"] => ({
    ref,
    sha: commit.sha,
    repo: { id, name, url: place.api },
  });
  return pullsOf(repo)
    .filter(({ closed, pull: { head } }) => !closed && head.repo === repo && head.commit.sha === sha)
    .map(({ number, pull }) => ({
      id: pull.id,
      number,
      url: `${place.api}/pulls/${number}`,
      head: side(pull.head),
      base: side(pull.base),
    }));
}

export function statusView(context: Context, { sha, login, ...fields }: StatusRecord): CommitStatus {
  const creator = context.user(login);
  // A bot has the avatar of its app.
  if (creator.type === "Bot")
    creator.avatar_url = new URL(`/in/${appIdOf(context.world, login)}?v=4`, creator.avatar_url).href;
  return statusModel(context.place, sha, { ...fields, creator });
}

export function runView(context: Context, { suite, output, annotations, ...fields }: CheckRunRecord): CheckRun {
  const run = checkRunModel(context.place, {
    ...fields,
    check_suite: { id: suite.id },
    app: appView(context, suite.login),
    pull_requests: pullsAt(context, suite.head_sha),
  });
  fill(run.output, { ...output, annotations_count: annotations.length });
  return run;
}

/** A suite as a check run's event holds it. */
export function suiteSummary(context: Context, suite: SuiteRecord): object {
  const { id, login, head_branch, head_sha, before, created_at, updated_at } = suite;
  return {
    ...identity("CS", id),
    head_branch,
    head_sha,
    ...suiteState(suite),
    url: `${context.place.api}/check-suites/${id}`,
    before,
    after: head_sha,
    pull_requests: pullsAt(context, head_sha),
    app: appView(context, login),
    created_at,
    updated_at,
  };
}

/** A suite as its own event holds it. */
export function suiteDetails(context: Context, suite: SuiteRecord): object {
  const { sha, tree, message, author, committer } = found(context.repo.resolve(suite.head_sha));
  return {
    ...suiteSummary(context, suite),
    head_commit: {
      id: sha,
      tree_id: tree.sha,
      message,
      timestamp: committer.date,
      author: { name: author.name, email: author.email },
      committer: { name: committer.name, email: committer.email },
    },
    latest_check_runs_count: currentRunsIn(suite).length,
    check_runs_url: `${context.place.api}/check-suites/${suite.id}/check-runs`,
    rerequestable: true,
    runs_rerequestable: true,
  };
}

export function suiteView(context: Context, suite: SuiteRecord): object {
  return { ...suiteDetails(context, suite), repository: repoView(context) };
}
