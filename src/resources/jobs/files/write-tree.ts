import { BadGatewayError, GatewayTimeoutError, TimeoutError, UnprocessableEntityError } from "../../../errors/index.js";
import { toBase64, utf8 } from "../../../support/bytes.js";
import { operations } from "../../generated/operations/git.js";
import type { Job } from "../job.js";
import { writeAgain } from "../write-once.js";
import { type Change, EMPTY_TREE, type Plan, SUBMODULE } from "./changes.js";

interface Size {
  entries: number;
  /** Of the files' text, as it is sent. */
  bytes: number;
}

/** GitHub gives up on a request after ten seconds, so a large tree is built in steps, at first of this size. */
const LARGEST_STEP: Size = { entries: 250, bytes: 2_000_000 };
/** When a step of this size times out, its size is not the cause. */
const SMALLEST_STEP: Size = { entries: 10, bytes: 500_000 };

/** Stores `base` with the plan's changes, and gives the new tree's id. `stored` holds the blobs that GitHub has been sent. */
export async function writeTree(job: Job, base: string, plan: Plan, stored: Set<unknown>): Promise<string> {
  const { createBlob, createTree } = operations();
  const limit = { ...LARGEST_STEP };

  /** The entries for as many of the changes as fit in a step. A file that is not text, or too large, goes ahead as a blob. */
  const fillStep = async (changes: Change[]): Promise<{ tree: object[]; size: Size }> => {
    const tree: object[] = [];
    let total = 0;
    for (const change of changes) {
      const { path, mode, sha, bytes } = change;
      const content = stored.has(sha) ? undefined : textOf(change);
      const length = content === undefined ? Infinity : utf8(JSON.stringify(content)).length;
      const isInline = length <= limit.bytes;
      if (isInline) {
        if (total + length > limit.bytes) break;
        total += length;
      } else if (bytes && !stored.has(sha)) {
        const blob = { content: content ?? toBase64(bytes), encoding: content === undefined ? "base64" : "utf-8" };
        await writeAgain(job, () => job.call(createBlob, blob));
        stored.add(sha);
      }
      tree.push({ path, mode, type: mode === SUBMODULE ? "commit" : "blob", ...(isInline ? { content } : { sha }) });
    }
    return { tree, size: { entries: tree.length, bytes: total } };
  };

  let result = plan.isEmptied ? EMPTY_TREE : base;
  // Deletions go first and apart, since a file may give way to a directory of its name.
  for (const changes of [plan.isEmptied ? [] : plan.deletions, plan.writes]) {
    for (let done = 0; done < changes.length; ) {
      const { tree, size } = await fillStep(changes.slice(done, done + limit.entries));
      await writeAgain(job, async () => {
        try {
          const base_tree = result === EMPTY_TREE ? undefined : result;
          result = (await job.call<{ sha: string }>(createTree, { tree, base_tree })).sha;
          done += tree.length;
        } catch (error) {
          if (!isTimeout(error) || !lowerLimit(limit, size)) throw error;
        }
      });
    }
  }
  return result;
}

function isTimeout(error: unknown): boolean {
  if (error instanceof UnprocessableEntityError) return /timed out|too large to process/i.test(error.message);
  return error instanceof BadGatewayError || error instanceof GatewayTimeoutError || error instanceof TimeoutError;
}

/** Sets `limit` to half of a step that timed out. False if that step was small already. */
function lowerLimit(limit: Size, failed: Size): boolean {
  const large = (["entries", "bytes"] as const).filter((measure) => failed[measure] > SMALLEST_STEP[measure]);
  for (const measure of large) limit[measure] = Math.max(SMALLEST_STEP[measure], Math.ceil(failed[measure] / 2));
  return large.length > 0;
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
