// Finding what a node id in an argument stands for.

import { type IssueRecord, isPull } from "../areas/issues/state.js";
import type { Context, FoundNode } from "../server/context.js";
import { findNode } from "../server/nodes.js";
import type { RepoState } from "../state/repository.js";
import { Failure, resolved } from "./errors.js";
import { Typed } from "./fields.js";

export function nodeWithId(context: Context, id: string): FoundNode {
  const node = findNode(context, id);
  if (!node) throw new Failure("NOT_FOUND", `Could not resolve to a node with the global id of '${id}'`);
  // A pull request that was made from an issue keeps the issue's id too.
  return node.type === "Issue" && isPull(node.value as IssueRecord) ? { ...node, type: "PullRequest" } : node;
}

export function typedNode({ type, value, repo }: FoundNode): Typed {
  return new Typed(type, value, repo);
}

/** The record of one of these types that an id stands for, and the request as one about its repository. */
export function subjectOf<Value>(context: Context, id: string, ...types: string[]): [Value, Context, FoundNode] {
  const node = nodeWithId(context, id);
  if (!types.includes(node.type)) {
    throw new Failure("NOT_FOUND", `Could not resolve to ${types.join(" or ")} node with the global id of '${id}'.`);
  }
  return [node.value as Value, node.repo ? context.in(node.repo) : context, node];
}

export function repoNamed(context: Context, fullName: string, followRenames = true): RepoState | undefined {
  const { world } = context;
  const repo = followRenames ? world.repoNames.get(fullName.toLowerCase()) : world.repo(fullName);
  return repo && context.canSee(repo) ? repo : undefined;
}

export function requiredRepo(context: Context, fullName: string, followRenames?: boolean): RepoState {
  return resolved(repoNamed(context, fullName, followRenames), `a Repository with the name '${fullName}'`);
}
