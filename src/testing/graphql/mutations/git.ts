import type * as Schema from "@octokit/graphql-schema";
import { fromBase64 } from "../../../support/bytes.js";
import { checkNewRef, commitToBranch, fileEntry, moveRef, refMoving } from "../../areas/git/changes.js";
import type { RefMove } from "../../areas/git/push-events.js";
import type { Edit } from "../../git/git.js";
import { contains } from "../../git/history.js";
import type { GitCommit } from "../../git/objects.js";
import { peel } from "../../git/objects.js";
import { entryAt, isFreePath, isWellFormedPath } from "../../git/trees.js";
import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import { Failure, unprocessable } from "../errors.js";
import type { Table } from "../fields.js";
import { requiredRepo, subjectOf } from "../nodes.js";
import { checkMay } from "../permissions.js";
import { type RefValue, refAt } from "../types/refs.js";
import { make, mutation, send } from "./mutation.js";

function branchIn(
  asked: Context,
  { id, repositoryNameWithOwner, branchName }: Schema.CommittableBranch,
): [string, Context] {
  if (id) {
    const [{ ref }, context] = subjectOf<RefValue>(asked, id, "Ref");
    if (!ref.startsWith("heads/")) throw unprocessable(`refs/${ref} is not a branch`);
    return [ref.slice("heads/".length), context];
  }
  if (!repositoryNameWithOwner || !branchName) {
    throw unprocessable("Either branch.id or both branch.repositoryNameWithOwner and branch.branchName must be given");
  }
  return [branchName.replace(/^refs\/heads\//, ""), asked.in(requiredRepo(asked, repositoryNameWithOwner))];
}

function editsOf({ git }: RepoState, head: GitCommit, changes: Schema.FileChanges | null | undefined): Edit[] {
  const [additions, deletions] = [changes?.additions ?? [], changes?.deletions ?? []];
  const paths = [...additions, ...deletions].map(({ path }) => path);
  if (new Set(paths).size < paths.length) throw unprocessable("Paths must be unique across additions and deletions");
  const edits: Edit[] = deletions.map(({ path }) => {
    if (isWellFormedPath(path) && entryAt(head.tree, path)) return { path, after: undefined };
    throw unprocessable(`A path was requested for deletion which does not exist as of commit oid \`${head.sha}\``);
  });
  const rest = git.tree(head.tree, edits);
  const added = additions.map(({ path, contents }) => {
    if (!isFreePath(rest, path) || paths.some((other) => other.startsWith(`${path}/`) && !entryAt(head.tree, other))) {
      throw unprocessable(`A file cannot be written at the path \`${path}\``);
    }
    const bytes = fromBase64(contents.replace(/\s/g, "").replaceAll("-", "+").replaceAll("_", "/"));
    return { path, after: fileEntry(git, head, path, bytes) };
  });
  return [...edits, ...added];
}

const NO_OBJECT = "0".repeat(40);

function checkedMove(context: Context, { name, beforeOid, afterOid, force }: Schema.RefUpdate): RefMove {
  const { git, settings } = context.repo;
  const ref = name.replace(/^refs\//, "");
  const [before, after] = [git.refs.get(ref), git.objects.get(afterOid)];
  if (beforeOid && beforeOid !== (before?.sha ?? NO_OBJECT)) {
    throw new Failure("STALE_DATA", `Expected ${name} to point to "${beforeOid}" but it did not.`);
  }
  if (!after && afterOid !== NO_OBJECT) throw unprocessable("Object does not exist");
  if (!after && ref === `heads/${settings.default_branch}`) throw unprocessable("Cannot delete the default branch");
  if (after && ref.startsWith("heads/") && after.type !== "commit") throw unprocessable("Object is not a commit");
  if (after && !before) checkNewRef(context, ref);
  const [from, to] = [peel(before), peel(after)];
  const move = { ref, before, after, isForced: Boolean(from && to && !contains(to, from)) };
  if (move.isForced && !force) throw unprocessable("Update is not a fast forward");
  context.fire(refMoving, move);
  return move;
}

export const gitMutations: Table<unknown> = {
  createRef: mutation<Schema.CreateRefInput>(["repositoryId", "name", "oid"], (asked, { repositoryId, name, oid }) => {
    const [repo, context] = subjectOf<RepoState>(asked, repositoryId, "Repository");
    if (repo.git.refs.has(name.replace(/^refs\//, "")))
      throw unprocessable(`A ref named "${name}" already exists in the repository.`);
    return { repo, ref: make(context, "git.createRef", { ref: name, sha: oid }) };
  }),

  updateRef: mutation<Schema.UpdateRefInput>(["refId", "oid", "force"], (asked, { refId, oid, force }) => {
    const [{ ref }, context] = subjectOf<RefValue>(asked, refId, "Ref");
    send(context, "git.updateRef", { ref, sha: oid, force });
    return { ref: refAt(context.repo, ref) };
  }),

  deleteRef: mutation<Schema.DeleteRefInput>(["refId"], (asked, { refId }) => {
    const [{ ref }, context] = subjectOf<RefValue>(asked, refId, "Ref");
    send(context, "git.deleteRef", { ref });
    return {};
  }),

  updateRefs: mutation<Schema.UpdateRefsInput>(
    ["repositoryId", "refUpdates"],
    (asked, { repositoryId, refUpdates }) => {
      const [, context] = subjectOf(asked, repositoryId, "Repository");
      checkMay(context, "git.updateRef");
      // Every update is checked before any is made.
      const moves = refUpdates.map((update) => checkedMove(context, update));
      for (const { ref, after } of moves) moveRef(context, ref, after);
      return {};
    },
  ),

  mergeBranch: mutation<Schema.MergeBranchInput>(["repositoryId", "base", "head", "commitMessage"], (asked, input) => {
    const [repo, context] = subjectOf<RepoState>(asked, input.repositoryId, "Repository");
    const { json } = send(context, "repos.merge", {
      base: input.base,
      head: input.head,
      commit_message: input.commitMessage,
    });
    return { repo, mergeCommit: json && repo.git.find("commit", (json as { sha: string }).sha) };
  }),

  createCommitOnBranch: mutation<Schema.CreateCommitOnBranchInput>(
    ["branch", "expectedHeadOid", "fileChanges", "message"],
    (asked, input) => {
      const [branch, context] = branchIn(asked, input.branch);
      const { repo } = context;
      checkMay(context, "git.createCommit");
      const head = repo.branch(branch);
      if (!head) throw new Failure("NOT_FOUND", "Branch not found");
      if (head.sha !== input.expectedHeadOid.toLowerCase()) {
        throw new Failure(
          "STALE_DATA",
          `Expected branch to point to "${input.expectedHeadOid}" but it did not.  Pull and try again.`,
        );
      }
      const { headline, body } = input.message;
      const authorship = context.authorship(body ? `${headline}\n\n${body}` : headline);
      const commit = commitToBranch(context, branch, editsOf(repo, head, input.fileChanges), authorship);
      return { repo, commit, ref: refAt(repo, `heads/${branch}`) };
    },
  ),
};
