import type { Operation } from "../../../client/contracts/operation.js";
import { toBase64 } from "../../../support/bytes.js";
import { operations } from "../../generated/operations/git.js";
import type { Job } from "../job.js";
import { writeAgain } from "../write-once.js";
import { type Change, EMPTY_TREE, type Plan, SUBMODULE } from "./changes.js";

/** GitHub gives up on a request after ten seconds, so a large tree is built in steps of this size. */
const MOST_ENTRIES = 250;
const MOST_BYTES = 4_000_000;

/** Stores `base` with the plan's changes, and gives the new tree's id. `stored` holds the blobs that GitHub has been sent. */
export async function writeTree(job: Job, base: string, plan: Plan, stored: Set<unknown>): Promise<string> {
  const { createBlob, createTree } = operations();
  const store = (operation: Operation, params: object): Promise<{ sha: string }> =>
    writeAgain(job, () => job.call(operation, params));

  let result = plan.isEmptied ? EMPTY_TREE : base;
  // Deletions go first and apart, since a file may give way to a directory of its name.
  for (const changes of [plan.isEmptied ? [] : plan.deletions, plan.writes]) {
    let tree: object[] = [];
    let size = 0;
    for (const change of changes) {
      const { path, mode, sha, bytes } = change;
      const content = textOf(change);
      if (bytes && content === undefined && !stored.has(sha)) {
        await store(createBlob, { content: toBase64(bytes), encoding: "base64" });
        stored.add(sha);
      }
      tree.push({
        path,
        mode,
        type: mode === SUBMODULE ? "commit" : "blob",
        ...(content === undefined ? { sha } : { content }),
      });
      size += content?.length ?? 0;
      if (tree.length < MOST_ENTRIES && size < MOST_BYTES && change !== changes.at(-1)) continue;
      result = (await store(createTree, { tree, base_tree: result === EMPTY_TREE ? undefined : result })).sha;
      tree = [];
      size = 0;
    }
  }
  return result;
}

/** The text that GitHub turns back into exactly the change's bytes, if there is one. */
function textOf({ bytes }: Change): string | undefined {
  try {
    return !bytes || bytes.includes(0)
      ? undefined
      : new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
