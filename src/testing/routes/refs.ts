import type {
  GitCreateRefParams,
  GitGetRefParams,
  GitRef,
  GitUpdateRefParams,
  ReposGetBranchParams,
} from "../../index.js";
import { inUrl } from "../models/place.js";
import { type Context, type Routes, route } from "../server/context.js";
import { paged } from "../server/paging.js";
import { created, found, NO_CONTENT, ok, Refusal } from "../server/reply.js";
import { type GitCommit, history } from "../state/git.js";
import { commitView } from "../views/commits.js";
import { checkHasCommits } from "./commits.js";

/** Git's rules for a ref's name. */
export function isRefName(name: string): boolean {
  return !/^$|[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|^\/|[/.]$/u.test(name);
}

function refView({ place, repo }: Context, name: string, { sha }: GitCommit): GitRef {
  return {
    ref: `refs/${name}`,
    node_id: `REF_${repo.settings.id}_${name}`,
    url: `${place.api}/git/refs/${inUrl(name)}`,
    object: { type: "commit", sha, url: `${place.api}/git/commits/${sha}` },
  };
}

function present(commit: GitCommit | undefined, what: "Object" | "Reference"): GitCommit {
  if (commit) return commit;
  throw new Refusal(422, `${what} does not exist`);
}

function link({ place }: Context, { sha }: GitCommit): { sha: string; url: string } {
  return { sha, url: `${place.api}/commits/${sha}` };
}

export const refs: Routes = {
  "git.getRef": route<GitGetRefParams>([], (context, { ref }) => {
    checkHasCommits(context);
    return ok(refView(context, ref, found(context.repo.git.refs.get(ref))));
  }),

  "git.createRef": route<GitCreateRefParams>(["ref", "sha"], (context, { ref, sha }) => {
    checkHasCommits(context);
    const { repo } = context;
    const name = /^refs\/(.+\/.+)$/.exec(ref)?.[1];
    if (!name || !isRefName(name)) throw new Refusal(422, `${ref} is not a valid ref name.`);
    if (repo.git.refs.has(name)) throw new Refusal(422, "Reference already exists");
    const commit = present(repo.git.commits.get(sha), "Object");
    repo.push(name, commit, context);
    return created(refView(context, name, commit));
  }),

  "git.updateRef": route<GitUpdateRefParams>(["sha", "force"], (context, { ref, sha, force }) => {
    const { repo } = context;
    const [old, commit] = [present(repo.git.refs.get(ref), "Reference"), present(repo.git.commits.get(sha), "Object")];
    if (!force && !history(commit).includes(old)) throw new Refusal(422, "Update is not a fast forward");
    repo.push(ref, commit, context);
    return ok(refView(context, ref, commit));
  }),

  "git.deleteRef": route<GitGetRefParams>([], (context, { ref }) => {
    const { repo } = context;
    present(repo.git.refs.get(ref), "Reference");
    if (ref === `heads/${repo.settings.default_branch}`) throw new Refusal(422, "Cannot delete the default branch");
    repo.push(ref, undefined, context);
    return NO_CONTENT;
  }),

  "repos.listBranches": route([], (context) =>
    paged(context, context.repo.git.refsIn("heads/"), ([name, commit]) => ({
      name,
      commit: link(context, commit),
      protected: false,
    })),
  ),

  "repos.getBranch": route<ReposGetBranchParams>([], (context, { branch }) => {
    const self = `${context.place.api}/branches/${inUrl(branch)}`;
    return ok({
      name: branch,
      commit: commitView(context, found(context.repo.branch(branch), "Branch not found")),
      protected: false,
      protection: { enabled: false },
      protection_url: `${self}/protection`,
      _links: { self, html: `${context.place.web}/tree/${inUrl(branch)}` },
    });
  }),

  "repos.listTags": route([], (context) =>
    paged(context, context.repo.git.refsIn("tags/").reverse(), ([name, commit]) => ({
      name,
      node_id: refView(context, `tags/${name}`, commit).node_id,
      commit: link(context, commit),
      zipball_url: `${context.place.api}/zipball/refs/tags/${inUrl(name)}`,
      tarball_url: `${context.place.api}/tarball/refs/tags/${inUrl(name)}`,
    })),
  ),
};
