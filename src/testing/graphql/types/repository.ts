import type * as Schema from "@octokit/graphql-schema";
import type { FullRepository } from "../../../index.js";
import { environmentsOf } from "../../areas/environments/state.js";
import { commitCommentsOf } from "../../areas/git/state.js";
import { findLabel } from "../../areas/issues/label-names.js";
import { type IssueRecord, isPull, issuesOf, labelsOf, milestonesOf, pullsOf } from "../../areas/issues/state.js";
import { protectionsOf } from "../../areas/protection/state.js";
import { latestOf } from "../../areas/releases/changes.js";
import { visibleReleases } from "../../areas/releases/releases.js";
import { starsOf } from "../../areas/repos/stars.js";
import { forksOf, repoSummary, repoView } from "../../areas/repos/views.js";
import { switchesOf } from "../../areas/settings/repo-settings.js";
import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import { sameName } from "../../state/repository.js";
import { byTime, NEWEST_FIRST, ordered } from "../connections.js";
import { resolved } from "../errors.js";
import { addressFields, type Field, idFields, isAmong, isFoundBy, member, type Table, takes } from "../fields.js";
import { pinnedIssuesOf } from "../state.js";
import { REPO_FILTERS, repoListing } from "./accounts.js";
import { deploymentsField } from "./deployments.js";
import { emptyRepoFields } from "./empty-areas.js";
import { issuesField, labelListing, pullsField } from "./issue-lists.js";
import { protectionRuleOf } from "./protection.js";
import { repoGitFields } from "./refs.js";
import { collaborators, isAccountFoundBy } from "./teams.js";
import { templateFields } from "./templates.js";

/** Fields that the REST API has under another name. */
const SETTINGS = {
  name: "name",
  nameWithOwner: "full_name",
  description: "description",
  homepageUrl: "homepage",
  mirrorUrl: "mirror_url",
  sshUrl: "ssh_url",
  diskUsage: "size",
  createdAt: "created_at",
  updatedAt: "updated_at",
  pushedAt: "pushed_at",
  isPrivate: "private",
  isFork: "fork",
  isArchived: "archived",
  isDisabled: "disabled",
  isTemplate: "is_template",
  forkCount: "forks_count",
  forkingAllowed: "allow_forking",
  stargazerCount: "stargazers_count",
  hasIssuesEnabled: "has_issues",
  hasProjectsEnabled: "has_projects",
  hasWikiEnabled: "has_wiki",
  hasDiscussionsEnabled: "has_discussions",
  autoMergeAllowed: "allow_auto_merge",
  mergeCommitAllowed: "allow_merge_commit",
  rebaseMergeAllowed: "allow_rebase_merge",
  squashMergeAllowed: "allow_squash_merge",
  allowUpdateBranch: "allow_update_branch",
  deleteBranchOnMerge: "delete_branch_on_merge",
  mergeCommitTitle: "merge_commit_title",
  mergeCommitMessage: "merge_commit_message",
  squashMergeCommitTitle: "squash_merge_commit_title",
  squashMergeCommitMessage: "squash_merge_commit_message",
  webCommitSignoffRequired: "web_commit_signoff_required",
} satisfies Record<string, keyof FullRepository>;

function permissionOf(context: Context): string | undefined {
  const { permissions } = repoView(context);
  const levels = { admin: "ADMIN", maintain: "MAINTAIN", push: "WRITE", triage: "TRIAGE", pull: "READ" };
  return Object.entries(levels).find(([name]) => permissions?.[name as keyof typeof levels])?.[1];
}

/** Any user of the fake can be assigned or mentioned. */
const people: Field<RepoState> = takes(["query"], (_, { world }, { query }: Schema.RepositoryAssignableUsersArgs) =>
  [...world.accounts.values()].filter((account) => account.type === "User" && isAccountFoundBy(query, account)),
);

function numbered(what: string, isWanted: (issue: IssueRecord) => boolean): Field<RepoState> {
  return takes(["number"], (repo, _, { number }: Schema.RepositoryIssueArgs) => {
    const issue = issuesOf(repo)[number - 1];
    return resolved(issue && isWanted(issue) && issue, `${what} with the number of ${number}`);
  });
}

export const repositoryFields: Table<RepoState> = {
  ...idFields<RepoState>("R", ({ settings }) => settings.id),
  ...addressFields<RepoState>((_, { place }) => place.web),
  ...Object.fromEntries(
    Object.entries(SETTINGS).map(([name, setting]): [string, Field<RepoState>] => [
      name,
      (repo, context) => repoSummary(context, repo)[setting],
    ]),
  ),
  ...emptyRepoFields,
  ...templateFields,
  ...repoGitFields,
  owner: ({ owner }) => owner,
  parent: ({ parent }, context) => (parent && context.canSee(parent) ? parent : null),
  forks: takes(REPO_FILTERS, (repo, context, args: Schema.RepositoryForksArgs) =>
    repoListing(context, forksOf(repo), args),
  ),
  visibility: (repo, context) => member(repoSummary(context, repo).visibility),
  isEmpty: ({ git }) => git.isEmpty,
  isMirror: ({ settings }) => Boolean(settings.mirror_url),
  isInOrganization: ({ owner }, context) => context.user(owner).type === "Organization",
  primaryLanguage: ({ settings }) => (settings.language ? { name: settings.language } : null),
  repositoryTopics: ({ settings }) => (settings.topics ?? []).map((name) => ({ topic: { name } })),
  viewerPermission: (_, context) => permissionOf(context),
  viewerCanAdminister: (_, context) => permissionOf(context) === "ADMIN",
  viewerDefaultMergeMethod: ({ settings }) =>
    settings.allow_merge_commit !== false ? "MERGE" : settings.allow_squash_merge !== false ? "SQUASH" : "REBASE",
  viewerHasStarred: (repo, { login }) => starsOf(repo).has(login),
  stargazers: takes(["orderBy"], (repo, _, { orderBy }: Schema.RepositoryStargazersArgs) => {
    const stars = starsOf(repo);
    const starredAt = (login: string): string => stars.get(login) ?? "";
    const listing = ordered([...stars.keys()], { STARRED_AT: starredAt }, orderBy, (login) => login);
    return { ...listing, edge: (login: string) => ({ starredAt: starredAt(login) }) };
  }),
  // The fake has no way to give a repository any of these.
  licenseInfo: () => null,
  mergeQueue: takes<RepoState, Schema.RepositoryMergeQueueArgs>(["branch"], () => null),
  isLocked: () => false,
  watchers: () => [],
  commitComments: (repo) => byTime(commitCommentsOf(repo)),
  deployments: deploymentsField(),
  hasVulnerabilityAlertsEnabled: (repo) => switchesOf(repo).alerts,
  branchProtectionRules: (repo) => [...protectionsOf(repo).keys()].map((branch) => protectionRuleOf(repo, branch)),
  environments: (repo) =>
    ordered(environmentsOf(repo), { NAME: ({ name }) => name.toLowerCase() }, null, ({ id }) => id),
  environment: takes(["name"], (repo, _, { name }: Schema.RepositoryEnvironmentArgs) =>
    environmentsOf(repo).find((other) => sameName(other.name, name)),
  ),
  collaborators,
  assignableUsers: people,
  mentionableUsers: people,

  issue: numbered("an Issue", (issue) => !isPull(issue)),
  pullRequest: numbered("a PullRequest", isPull),
  issueOrPullRequest: numbered("an issue or pull request", () => true),
  issues: issuesField(issuesOf),
  pinnedIssues: (repo) => Array.from(pinnedIssuesOf(repo), (issue) => ({ issue })),
  pullRequests: pullsField(pullsOf),
  label: takes(["name"], (_, context, { name }: Schema.RepositoryLabelArgs) => findLabel(context, name)),
  labels: takes(["query", "orderBy"], (repo, context, { query, orderBy }: Schema.RepositoryLabelsArgs) =>
    labelListing(
      context,
      labelsOf(repo).filter(({ name, description }) => isFoundBy(query, name, description)),
      orderBy,
    ),
  ),
  milestone: takes(["number"], (repo, _, { number }: Schema.RepositoryMilestoneArgs) =>
    milestonesOf(repo).find((milestone) => milestone.number === number),
  ),
  milestones: takes(
    ["states", "query", "orderBy"],
    (repo, _, { states, query, orderBy }: Schema.RepositoryMilestonesArgs) =>
      byTime(
        milestonesOf(repo).filter(
          ({ state, title }) => isAmong<string>(states, state.toUpperCase()) && isFoundBy(query, title),
        ),
        orderBy,
        { NUMBER: ({ number }) => number, DUE_DATE: ({ due_on }) => due_on ?? "" },
      ),
  ),

  latestRelease: latestOf,
  release: takes(["tagName"], (_, context, { tagName }: Schema.RepositoryReleaseArgs) =>
    visibleReleases(context).find(({ fields }) => fields.tag_name === tagName),
  ),
  releases: takes(["orderBy"], (_, context, { orderBy }: Schema.RepositoryReleasesArgs) =>
    byTime(visibleReleases(context), orderBy ?? NEWEST_FIRST, {
      NAME: ({ fields }) => fields.name || fields.tag_name,
    }),
  ),
};
