import { seal, unseal } from "../../../client/pagination/cursor.js";
import { ArgumentError } from "../../../errors/index.js";
import { isRecord } from "../../../support/values.js";

// A checkpoint is "hwc1." and then `{ list, state }`, encoded as in a cursor. Users store checkpoints,
// so any change to `Progress` needs a new prefix and a reader for the old ones.
const PREFIX = "hwc1";

/** How far a sync has come. Times are seconds on GitHub's clock. */
export interface Progress {
  /** Every change from before this time has been given. */
  since: number;
  /** Set while the items are being read from the newest back to `since`. */
  sweep?: Sweep | undefined;
  /** Set while they are being read from `since` on, because GitHub's cap stopped that sweep. */
  isAscending?: true | undefined;
}

interface Sweep {
  /** What `since` becomes when the sweep has ended. */
  until: number;
  /** The cursor of the page that it stands on, unless that is the first. */
  from?: string | undefined;
  /** The items of that page that have been given, each as its id and time. */
  given: string[];
}

export function encodeCheckpoint(list: string, state: Progress): string {
  return seal(PREFIX, { list, state });
}

export function decodeCheckpoint(checkpoint: unknown, list: string): Progress {
  const text = typeof checkpoint === "string" ? checkpoint.trim() : "";
  if (/^hwc(?!1\.)\d+\./.test(text)) throw refusal("was made by a newer release of hubwright.");
  const content = unseal(PREFIX, text);
  if (content === undefined || !isProgress(content.state))
    throw refusal("is not the whole, unchanged `checkpoint` of a run.");
  if (content.list !== list)
    throw refusal("belongs to another list. Keep a checkpoint for each method and repository.");
  return content.state;
}

function refusal(reason: string): ArgumentError {
  return new ArgumentError("from", `"from" ${reason}`);
}

function isProgress(state: unknown): state is Progress {
  if (!isRecord(state) || !Number.isSafeInteger(state.since)) return false;
  const { sweep } = state;
  if (!isRecord(sweep)) return sweep === undefined;
  return Number.isSafeInteger(sweep.until) && Array.isArray(sweep.given);
}
