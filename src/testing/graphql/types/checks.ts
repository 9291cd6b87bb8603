import type * as Schema from "@octokit/graphql-schema";
import { workflowRunsOf } from "../../areas/actions/state.js";
import { appIdOf } from "../../areas/apps/state.js";
import { appView } from "../../areas/apps/views.js";
import {
  type CheckRunRecord,
  checkRunsOf,
  currentRuns,
  currentRunsIn,
  currentStatuses,
  type StatusRecord,
  type SuiteRecord,
  suiteState,
  suitesOf,
} from "../../areas/checks/state.js";
import { type PullIssue, pullAt } from "../../areas/issues/state.js";
import type { GitCommit } from "../../git/objects.js";
import type { Context } from "../../server/context.js";
import { type RepoState, sameName } from "../../state/repository.js";
import { byTime, type Listing } from "../connections.js";
import { unprocessable } from "../errors.js";
import {
  addressFields,
  type Field,
  idFields,
  isAmong,
  madeFields,
  member,
  type Table,
  Typed,
  takes,
} from "../fields.js";
import { checksStateOf, requirementsOf, worstState } from "../merge-state.js";
import { subjectOf } from "../nodes.js";
import { avatarField } from "./accounts.js";
import { refAt } from "./refs.js";

function countsOf(states: (string | undefined)[]): object[] {
  return [...new Set(states)].map((state) => ({ state, count: states.filter((other) => other === state).length }));
}

function contextsOf(repo: RepoState, { sha }: GitCommit): Listing<Typed> {
  const [runs, statuses] = [currentRuns(repo, sha).reverse(), currentStatuses(repo, sha)];
  return {
    items: [
      ...runs.map((run) => new Typed("CheckRun", run)),
      ...statuses.map((status) => new Typed("StatusContext", status)),
    ],
    more: () => ({
      checkRunCount: runs.length,
      statusContextCount: statuses.length,
      checkRunCountsByState: countsOf(runs.map(({ conclusion, status }) => member(conclusion ?? status))),
      statusContextCountsByState: countsOf(statuses.map(({ state }) => member(state))),
    }),
  };
}

export function rollupOf(repo: RepoState, commit: GitCommit): object | undefined {
  const state = checksStateOf(repo, commit);
  return state ? { id: `SCR_${commit.sha}`, commit, state, contexts: () => contextsOf(repo, commit) } : undefined;
}

export const commitCheckFields: Table<GitCommit> = {
  statusCheckRollup: (commit, { repo }) => rollupOf(repo, commit),
  status: (commit, { repo }) => (currentStatuses(repo, commit.sha).length > 0 ? commit : null),
  checkSuites: takes(["filterBy"], ({ sha }, { repo, world }, { filterBy }: Schema.CommitCheckSuitesArgs) => {
    const { appId, checkName } = filterBy ?? {};
    const suites = suitesOf(repo).filter(
      (suite) =>
        suite.head_sha === sha &&
        (!appId || appIdOf(world, suite.login) === appId) &&
        (!checkName || currentRunsIn(suite).some(({ name }) => name === checkName)),
    );
    return byTime(suites);
  }),
};

function isRequiredField<Value>(nameOf: (value: Value) => string): Field<Value> {
  return takes(["pullRequestId", "pullRequestNumber"], (value, context, args: Schema.CheckRunIsRequiredArgs) => {
    const { pullRequestId: id, pullRequestNumber: number } = args;
    if (!id && !number) throw unprocessable("A pull request ID or pull request number is required.");
    const { pull } = id ? subjectOf<PullIssue>(context, id, "PullRequest")[0] : pullAt(context, Number(number));
    return requirementsOf(context, pull.base.ref).checks.includes(nameOf(value));
  });
}

const runUrl = ({ id }: CheckRunRecord, { place }: Context): string => `${place.web}/runs/${id}`;

export const checkingTypes = {
  Status: {
    id: ({ sha }) => `STA_${sha}`,
    commit: (commit) => commit,
    state: ({ sha }, { repo }) => worstState(currentStatuses(repo, sha).map(({ state }) => state)),
    contexts: ({ sha }, { repo }) => currentStatuses(repo, sha),
    context: takes(["name"], ({ sha }, { repo }, { name }: Schema.StatusContextArgs) =>
      currentStatuses(repo, sha).find(({ context }) => sameName(context, name)),
    ),
    combinedContexts: (commit, { repo }) => contextsOf(repo, commit),
  } satisfies Table<GitCommit>,

  StatusContext: {
    ...madeFields<StatusRecord>("SC"),
    context: ({ context }) => context,
    state: ({ state }) => member(state),
    description: ({ description }) => description,
    targetUrl: ({ target_url }) => target_url,
    creator: ({ login }) => login,
    avatarUrl: avatarField(({ login }) => login),
    commit: ({ sha }, { repo }) => repo.git.find("commit", sha),
    isRequired: isRequiredField(({ context }) => context),
  } satisfies Table<StatusRecord>,

  CheckRun: {
    ...idFields<CheckRunRecord>("CR", ({ id }) => id),
    ...addressFields(runUrl),
    permalink: runUrl,
    name: ({ name }) => name,
    status: ({ status }) => member(status),
    conclusion: ({ conclusion }) => member(conclusion),
    startedAt: ({ started_at }) => started_at,
    completedAt: ({ completed_at }) => completed_at,
    detailsUrl: (run, context) => run.details_url ?? runUrl(run, context),
    externalId: ({ external_id }) => external_id,
    title: ({ output }) => output.title,
    summary: ({ output }) => output.summary,
    text: ({ output }) => output.text,
    annotations: ({ annotations }) =>
      annotations.map((annotation) => ({
        path: annotation.path,
        title: annotation.title,
        message: annotation.message,
        rawDetails: annotation.raw_details,
        annotationLevel: member(annotation.annotation_level),
        location: {
          start: { line: annotation.start_line, column: annotation.start_column },
          end: { line: annotation.end_line, column: annotation.end_column },
        },
      })),
    checkSuite: ({ suite }) => suite,
    repository: (_, { repo }) => repo,
    isRequired: isRequiredField(({ name }) => name),
  } satisfies Table<CheckRunRecord>,

  CheckSuite: {
    ...madeFields<SuiteRecord>("CS"),
    status: (suite) => member(suiteState(suite).status),
    conclusion: (suite) => member(suiteState(suite).conclusion),
    commit: ({ head_sha }, { repo }) => repo.git.find("commit", head_sha),
    branch: ({ head_branch }, { repo }) => refAt(repo, `heads/${head_branch}`),
    app: ({ login }, context) => {
      const { id, node_id, slug, name, html_url } = appView(context, login);
      return { id: node_id, databaseId: id, slug, name, url: html_url };
    },
    workflowRun: (suite, { repo }) => workflowRunsOf(repo).find((run) => run.suite === suite),
    checkRuns: takes(["filterBy"], (suite, { repo, world }, { filterBy }: Schema.CheckSuiteCheckRunsArgs) => {
      const { appId, checkName, checkType, status, statuses, conclusions } = filterBy ?? {};
      const all = checkType === "ALL" ? checkRunsOf(repo).filter((run) => run.suite === suite) : currentRunsIn(suite);
      return all
        .reverse()
        .filter(
          (run) =>
            (!appId || appIdOf(world, suite.login) === appId) &&
            (!checkName || run.name === checkName) &&
            isAmong<string | undefined>(statuses ?? (status && [status]), member(run.status)) &&
            isAmong<string | undefined>(conclusions, member(run.conclusion)),
        );
    }),
  } satisfies Table<SuiteRecord>,
};
