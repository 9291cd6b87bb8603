// Repositories that are made from another: forks, and copies of a template.

import type {
  ReposCreateForkParams,
  ReposCreateUsingTemplateParams,
  ReposListForksParams,
  ReposMergeUpstreamParams,
} from "../../../index.js";
import { contains } from "../../git/history.js";
import { treeChanges } from "../../git/trees.js";
import { fill } from "../../models/place.js";
import { type Context, inNetwork, type Routes, route, type Sent } from "../../server/context.js";
import { orderOf, type Sorts, sorted } from "../../server/order.js";
import { paged } from "../../server/paging.js";
import { checkChoice, created, found, ok, Refusal, type Reply } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { emit } from "../events.js";
import { commitToBranch, mergeIntoBranch, moveRef } from "../git/changes.js";
import { ownAccount } from "../users/state.js";
import { createRepo, owningOrganization } from "./changes.js";
import { forksOf, listedRepoView, repoSummary, repoView } from "./views.js";

const SORTS: Record<string, [sort: string, direction: string]> = {
  newest: ["created", "desc"],
  oldest: ["created", "asc"],
  stargazers: ["stars", "desc"],
  watchers: ["stars", "desc"],
};

function fork(context: Context, params: Sent<ReposCreateForkParams>): RepoState {
  const { repo, world } = context;
  const { settings } = repo;
  const owner = params.organization ? owningOrganization(context, params.organization) : ownAccount(context).login;
  if (repo.git.isEmpty)
    throw new Refusal(
      403,
      "The repository exists, but it contains no Git content. Empty repositories cannot be forked.",
    );
  if (settings.allow_forking === false) throw new Refusal(403, "The repository exists, but forking is disabled.");
  const earlier = inNetwork(context, owner, params.name);
  if (earlier) return earlier;

  const wanted = params.name ?? settings.name;
  let name = wanted;
  for (let count = 1; world.repo(`${owner}/${name}`); count++) name = `${wanted}-${count}`;
  const copy = createRepo(context, owner, { name, private: settings.private, has_issues: false }, repo);
  const { default_branch, description, homepage, language, license } = settings;
  fill(copy.settings, { default_branch, description, homepage, language, license });
  for (const [ref, object] of repo.git.refs) {
    const isCopied = params.default_branch_only ? ref === `heads/${default_branch}` : /^(heads|tags)\//.test(ref);
    if (isCopied) copy.git.refs.set(ref, object);
  }
  forksOf(repo).push(copy);
  emit(context, "fork", undefined, () => ({ forkee: repoSummary(context, copy) }));
  return copy;
}

function generate(context: Context, params: ReposCreateUsingTemplateParams): RepoState {
  const template = context.world.repo(`${params.template_owner}/${params.template_repo}`);
  found(template && context.canSee(template) && Boolean(template.settings.is_template));
  const { git, settings } = found(template);
  const owner = params.owner ? context.world.account(params.owner, context.now, "Organization") : ownAccount(context);
  const repo = createRepo(context, owner.login, params);
  const others = params.include_all_branches ? git.refsIn("heads/").map(([name]) => name) : [];
  // Each branch starts a history of its own.
  for (const branch of new Set([settings.default_branch, ...others])) {
    const changes = treeChanges(undefined, git.commitAt(`heads/${branch}`)?.tree);
    for (const { after } of changes) if (after?.object) repo.git.objects.set(after.sha, after.object);
    if (changes.length > 0) commitToBranch(context.in(repo), branch, changes, context.authorship("Initial commit"));
  }
  return repo;
}

export const forks: Routes = {
  "repos.createFork": route<ReposCreateForkParams>(
    ["organization", "name", "default_branch_only"],
    (context, params) => ({
      status: 202,
      json: repoView(context.in(fork(context, params))),
    }),
  ),

  "repos.listForks": route<ReposListForksParams>(["sort"], (context, { sort = "newest" }) => {
    checkChoice("sort", sort, Object.keys(SORTS));
    const sorts: Sorts<RepoState> = {
      created: ({ settings }) => settings.created_at,
      stars: ({ settings }) => settings.stargazers_count ?? 0,
    };
    const order = orderOf(sorts, ...(SORTS[sort] as [string, string]), ({ settings }) => settings.id);
    const all = forksOf(context.repo).filter((repo) => context.canSee(repo));
    return paged(context, sorted(all, order), (repo) => listedRepoView(context.in(repo)));
  }),

  "repos.mergeUpstream": route<ReposMergeUpstreamParams>(["branch"], (context, { branch }) => {
    const { repo } = context;
    const ours = found(repo.branch(branch), "Branch not found");
    const { parent } = repo;
    const name = parent?.branch(branch) ? branch : parent?.settings.default_branch;
    const theirs = parent?.branch(name);
    if (!parent || !theirs) throw new Refusal(422, "Validation Failed");
    const base_branch = `${parent.owner}:${name}`;
    const reply = (merge_type: string, message: string): Reply =>
      ok({ message: `${message} upstream ${base_branch}.`, merge_type, base_branch });
    if (contains(ours, theirs)) return reply("none", "This branch is not behind the");
    if (contains(theirs, ours)) {
      moveRef(context, `heads/${branch}`, theirs);
      return reply("fast-forward", "Successfully fetched and fast-forwarded from");
    }
    if (!mergeIntoBranch(context, branch, theirs, `Merge branch '${base_branch}' into ${branch}`))
      throw new Refusal(409, "There are merge conflicts");
    return reply("merge", "Successfully fetched and merged from");
  }),

  "repos.createUsingTemplate": route<ReposCreateUsingTemplateParams>(
    ["owner", "name", "description", "include_all_branches", "private"],
    (context, params) => created(repoView(context.in(generate(context, params)))),
  ),
};
