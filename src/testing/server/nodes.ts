// Node ids are a prefix, an underscore and a key, such as `I_1000004`.

import type { RepoState } from "../state/repository.js";
import type { Context, FoundNode, NodeFinder } from "./context.js";

/** What a node id stands for, if the caller can see it. */
export function findNode(context: Context, id: string): FoundNode | undefined {
  const [, prefix = "", key = ""] = /^([A-Z]+)_(.+)$/i.exec(id) ?? [];
  return Object.hasOwn(context.registry.nodes, prefix) ? context.registry.nodes[prefix]?.(context, key) : undefined;
}

/** The finder for things that belong to a repository. Their key is their `id`, unless `idOf` says otherwise. */
export function inRepos<Item extends { id: number }>(
  type: string,
  itemsOf: (repo: RepoState) => readonly Item[],
  idOf: (item: Item) => number = ({ id }) => id,
): NodeFinder {
  return (context, key) => {
    for (const repo of context.visibleRepos) {
      const value = itemsOf(repo).find((item) => String(idOf(item)) === key);
      if (value) return { type, repo, value };
    }
    return undefined;
  };
}
