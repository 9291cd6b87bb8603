import type { GitCreateRefParams, GitGetRefParams, GitRef, GitUpdateRefParams } from "../../../index.js";
import type { GitObject } from "../../git/objects.js";
import { inUrl } from "../../models/place.js";
import type { PathHandler } from "../../server/area.js";
import { type Context, type NodeFinder, type Routes, route } from "../../server/context.js";
import { inRepos } from "../../server/nodes.js";
import { paged } from "../../server/paging.js";
import { created, found, NO_CONTENT, ok, Refusal } from "../../server/reply.js";
import { checkHasCommits, createRef, deleteRef, updateRef } from "./changes.js";
import { commitCommentsOf } from "./state.js";
import { objectLink, refNodeId } from "./views.js";

function refView(context: Context, ref: string): GitRef {
  const { place, repo } = context;
  return {
    ref: `refs/${ref}`,
    node_id: refNodeId(repo, ref),
    url: `${place.api}/git/refs/${inUrl(ref)}`,
    object: objectLink(context, found(repo.git.refs.get(ref))),
  };
}

function matching(context: Context, prefix: string): string[] {
  checkHasCommits(context);
  return [...context.repo.git.refs.keys()].filter((ref) => ref.startsWith(prefix)).sort();
}

export const refs: Routes = {
  "git.getRef": route<GitGetRefParams>([], (context, { ref }) => {
    checkHasCommits(context);
    return ok(refView(context, ref));
  }),

  "git.listMatchingRefs": route<GitGetRefParams>([], (context, { ref }) =>
    ok(matching(context, ref).map((name) => refView(context, name))),
  ),

  "git.createRef": route<GitCreateRefParams>(["ref", "sha"], (context, { ref, sha }) => {
    if (!ref.startsWith("refs/")) throw new Refusal(422, `${ref} is not a valid ref name.`);
    const name = ref.slice("refs/".length);
    createRef(context, name, sha);
    return created(refView(context, name));
  }),

  "git.updateRef": route<GitUpdateRefParams>(["sha", "force"], (context, { ref, sha, force }) => {
    updateRef(context, ref, sha, force);
    return ok(refView(context, ref));
  }),

  "git.deleteRef": route<GitGetRefParams>([], (context, { ref }) => {
    deleteRef(context, ref);
    return NO_CONTENT;
  }),
};

/** Gives the one ref of that name, or else a list of those that start with it. */
const getRefs: PathHandler = (context, { params }) => {
  const prefix = String(params.ref ?? "");
  const all = matching(context, prefix);
  if (all.includes(prefix)) return ok(refView(context, prefix));
  return paged(context, found(all.length > 0 && all), (ref) => refView(context, ref));
};

/** GitHub still answers these, though its description has dropped them. */
export const oldRefPaths: Record<string, PathHandler> = {
  "GET /repos/{owner}/{repo}/git/refs": getRefs,
  "GET /repos/{owner}/{repo}/git/refs/{+ref}": getRefs,
};

function objectNode(type: GitObject["type"], name: string): NodeFinder {
  return ({ visibleRepos, target }, sha) => {
    const repo = visibleRepos
      .sort((a, b) => Number(b === target) - Number(a === target))
      .find(({ git }) => git.find(type, sha));
    return repo && { type: name, repo, value: repo.git.find(type, sha) as GitObject };
  };
}

export const gitNodes: Record<string, NodeFinder> = {
  B: objectNode("blob", "Blob"),
  C: objectNode("commit", "Commit"),
  TA: objectNode("tag", "Tag"),
  TREE: objectNode("tree", "Tree"),
  CC: inRepos("CommitComment", commitCommentsOf),
  REF: ({ visibleRepos }, key) => {
    const [, id, ref = ""] = /^(\d+)_(.+)$/.exec(key) ?? [];
    const repo = visibleRepos.find(({ settings, git }) => String(settings.id) === id && git.refs.has(ref));
    return repo && { type: "Ref", repo, value: { ref } };
  },
};
