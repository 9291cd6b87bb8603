import type { FullRepository, Repository } from "../../../index.js";
import { fill, placeOf } from "../../models/place.js";
import { repoModel } from "../../models/repos.js";
import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { openIssuesOf } from "../issues/state.js";
export const forksOf = slot<RepoState, RepoState[]>(() => []);

/** A repository as other models and events hold it. */
export function repoSummary(context: Context, repo: RepoState): FullRepository {
  const { owner, settings, parent, fullName } = repo;
  return repoModel(placeOf(context.hosts, fullName), {
    allow_forking: true,
    web_commit_signoff_required: false,
    allow_auto_merge: false,
    allow_update_branch: false,
    use_squash_pr_title_as_default: false,
    squash_merge_commit_title: "COMMIT_OR_PR_TITLE",
    squash_merge_commit_message: "COMMIT_MESSAGES",
    merge_commit_title: "MERGE_MESSAGE",
    merge_commit_message: "PR_TITLE",
    custom_properties: {},
    ...settings,
    owner: context.user(owner),
    fork: parent !== undefined,
    forks_count: forksOf(repo).length,
    open_issues_count: openIssuesOf(repo).size,
  });
}

export function repoView(context: Context): FullRepository {
  const { repo, caller } = context;
  const summary = repoSummary(context, repo);
  const sourceOf = (fork: RepoState): RepoState => (fork.parent ? sourceOf(fork.parent) : fork);
  return fill(summary, {
    temp_clone_token: caller ? "" : null,
    permissions: caller ? { admin: true, maintain: true, push: true, triage: true, pull: true } : undefined,
    organization: summary.owner.type === "Organization" ? summary.owner : undefined,
    parent: repo.parent && (repoSummary(context, repo.parent) as Repository),
    source: repo.parent && (repoSummary(context, sourceOf(repo)) as Repository),
  });
}

/** A list leaves out what GitHub gives for one repository only. */
export function listedRepoView(context: Context): object {
  const { parent, source, organization, network_count, subscribers_count, temp_clone_token, ...listed } =
    repoView(context);
  return listed;
}
