import type * as Schema from "@octokit/graphql-schema";
import { type GitObject, peel } from "../../git/objects.js";
import { entryAt } from "../../git/trees.js";
import type { Sorts } from "../../server/order.js";
import type { RepoState } from "../../state/repository.js";
import { ordered } from "../connections.js";
import { unprocessable } from "../errors.js";
import { isFoundBy, type Table, Typed, takes } from "../fields.js";

export interface RefValue {
  /** Such as `heads/main`. */
  ref: string;
  /** What a list of refs leaves out of their names. */
  prefix?: string;
}

export function refAt(repo: RepoState, ref: string): Typed | undefined {
  return repo.git.refs.has(ref) ? new Typed("Ref", { ref }, repo) : undefined;
}

/** The ref that a whole or a short name stands for. */
function fullRefName({ git }: RepoState, name: string): string {
  return [`heads/${name}`, `tags/${name}`].find((ref) => git.refs.has(ref)) ?? name.replace(/^refs\//, "");
}

export function refNamed(repo: RepoState, name: string): Typed | undefined {
  return refAt(repo, fullRefName(repo, name));
}

/** A tree that was reached through a path knows it, so that its entries have theirs. */
export function located(object: GitObject | undefined, path: string): (GitObject & { path?: string }) | undefined {
  return object?.type === "tree" ? { ...object, path } : object;
}

/** An expression as `git rev-parse` takes it, such as `main:docs/a.md` or `v1^{tree}`. */
function objectAt(repo: RepoState, expression: string): GitObject | undefined {
  const [, revision = "", peeled, path] = /^(.*?)(?:\^\{(commit|tree|)\})?(?::(.*))?$/s.exec(expression) ?? [];
  const { git } = repo;
  const named = git.refs.get(fullRefName(repo, revision)) ?? git.objects.get(revision.toLowerCase());
  const object = named ?? (revision ? repo.resolve(revision) : undefined);
  const tree = object?.type === "tree" ? object : peel(object)?.tree;
  if (path === undefined) return peeled === undefined ? object : peeled === "tree" ? tree : peel(object);
  const inner = path.replace(/^\.\/|\/$/g, "");
  return located(entryAt(tree, inner)?.object, inner);
}

export const repoGitFields: Table<RepoState> = {
  defaultBranchRef: (repo) => refAt(repo, `heads/${repo.settings.default_branch}`),
  ref: takes(["qualifiedName"], (repo, _, { qualifiedName }: Schema.RepositoryRefArgs) =>
    refNamed(repo, qualifiedName),
  ),
  refs: takes(["refPrefix", "query", "orderBy", "direction"], ({ git }, _, args: Schema.RepositoryRefsArgs) => {
    const { refPrefix: prefix, query, orderBy, direction } = args;
    if (!prefix.endsWith("/")) throw unprocessable("refPrefix must end with a /");
    const refs = [...git.refs.keys()]
      .filter((ref) => `refs/${ref}`.startsWith(prefix) && isFoundBy(query, `refs/${ref}`.slice(prefix.length)))
      .map((ref): RefValue => ({ ref, prefix }));
    const sorts: Sorts<RefValue> = {
      ALPHABETICAL: ({ ref }) => ref,
      TAG_COMMIT_DATE: ({ ref }) => (ref.startsWith("tags/") ? (git.commitAt(ref)?.committer.date ?? "") : ""),
    };
    return ordered(refs, sorts, orderBy ?? { field: "ALPHABETICAL", direction: direction ?? "ASC" }, ({ ref }) => ref);
  }),
  object: takes(["oid", "expression"], (repo, _, { oid, expression }: Schema.RepositoryObjectArgs) =>
    oid ? repo.git.objects.get(oid.toLowerCase()) : objectAt(repo, expression ?? ""),
  ),
};
