import type {
  ReposGetBranchParams,
  ReposListBranchesForHeadCommitParams,
  ReposListBranchesParams,
  ReposMergeParams,
  ReposRenameBranchParams,
} from "../../../index.js";
import { contains } from "../../git/history.js";
import type { GitCommit } from "../../git/objects.js";
import { inUrl } from "../../models/place.js";
import { type Context, type Hook, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { created, found, NO_CONTENT, ok, Refusal } from "../../server/reply.js";
import { indexBranches, openPullsOn } from "../issues/state.js";
import { checkNewRef, mergeIntoBranch, moveRef, refMoving } from "./changes.js";
import { commitAt } from "./commits.js";
import { commitView, refNodeId } from "./views.js";
/** Asks how a branch is protected. The area that protects it sets `protection`, as a branch's model has it. */
export const protectionAsked: Hook<{ branch: string; protection?: object }> = { name: "protectionAsked" };

function protectionOf(
  context: Context,
  branch: string,
): { protected: boolean; protection: object; protection_url: string } {
  const question: { branch: string; protection?: object } = { branch };
  context.fire(protectionAsked, question);
  const none = { enabled: false, required_status_checks: { enforcement_level: "off", contexts: [], checks: [] } };
  return {
    protected: question.protection !== undefined,
    protection: question.protection ?? none,
    protection_url: `${context.place.api}/branches/${inUrl(branch)}/protection`,
  };
}

function commitLink({ place }: Context, { sha }: GitCommit): { sha: string; url: string } {
  return { sha, url: `${place.api}/commits/${sha}` };
}

function branchView(context: Context, name: string): object {
  const { api, web } = context.place;
  return {
    name,
    commit: commitView(context, found(context.repo.branch(name), "Branch not found")),
    ...protectionOf(context, name),
    _links: { self: `${api}/branches/${inUrl(name)}`, html: `${web}/tree/${inUrl(name)}` },
  };
}

export const branches: Routes = {
  "repos.listBranches": route<ReposListBranchesParams>(["protected"], (context, params) => {
    const all = context.repo.git
      .refsIn("heads/")
      .filter(([name]) => params.protected === undefined || protectionOf(context, name).protected === params.protected);
    return paged(context, all, ([name, commit]) => ({
      name,
      commit: commitLink(context, commit),
      ...protectionOf(context, name),
    }));
  }),

  "repos.getBranch": route<ReposGetBranchParams>([], (context, { branch }) => ok(branchView(context, branch))),

  "repos.listBranchesForHeadCommit": route<ReposListBranchesForHeadCommitParams>([], (context, { commit_sha }) => {
    const commit = commitAt(context, commit_sha);
    const names = context.repo.git.refsIn("heads/").flatMap(([name, head]) => (head === commit ? name : []));
    return ok(
      names.map((name) => ({
        name,
        commit: commitLink(context, commit),
        protected: protectionOf(context, name).protected,
      })),
    );
  }),

  "repos.renameBranch": route<ReposRenameBranchParams>(["new_name"], (context, { branch, new_name }) => {
    const { repo } = context;
    const commit = found(repo.branch(branch), "Branch not found");
    checkNewRef(context, `heads/${new_name}`);
    context.fire(refMoving, { ref: `heads/${branch}`, before: commit, after: undefined, isForced: false });
    moveRef(context, `heads/${new_name}`, commit);
    if (repo.settings.default_branch === branch) repo.settings.default_branch = new_name;
    for (const issue of openPullsOn(repo, branch)) {
      const { base } = issue.pull;
      if (base.repo === repo && base.ref === branch) base.ref = new_name;
      indexBranches(issue);
    }
    moveRef(context, `heads/${branch}`, undefined);
    return created(branchView(context, new_name));
  }),

  "repos.merge": route<ReposMergeParams>(["base", "head", "commit_message"], (context, params) => {
    const { base, head, commit_message = `Merge ${head} into ${base}` } = params;
    const ours = found(context.repo.branch(base), "Base does not exist");
    const theirs = found(context.repo.resolve(head), "Head does not exist");
    if (contains(ours, theirs)) return NO_CONTENT;
    const commit = mergeIntoBranch(context, base, theirs, commit_message);
    if (!commit) throw new Refusal(409, "Merge conflict");
    return created(commitView(context, commit));
  }),

  "repos.listTags": route([], (context) =>
    paged(context, context.repo.git.refsIn("tags/").reverse(), ([name, commit]) => ({
      name,
      node_id: refNodeId(context.repo, `tags/${name}`),
      commit: commitLink(context, commit),
      zipball_url: `${context.place.api}/zipball/refs/tags/${inUrl(name)}`,
      tarball_url: `${context.place.api}/tarball/refs/tags/${inUrl(name)}`,
    })),
  ),
};
