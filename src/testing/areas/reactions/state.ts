import type { ReactionRollup } from "../../../index.js";
import type { Made } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
export const REACTIONS = ["+1", "-1", "laugh", "hooray", "confused", "heart", "rocket", "eyes"];

export interface ReactionRecord extends Made {
  content: string;
}

/** The reactions to an issue, a comment or a release, by its record. */
export const reactionsOf = slot<object, ReactionRecord[]>(() => []);

/** The `reactions` field of the model at `url`. */
export function reactionCounts(subject: object, url: string): ReactionRollup {
  const all = reactionsOf(subject);
  const counts = REACTIONS.map((name) => [name, all.filter(({ content }) => content === name).length]);
  return { url: `${url}/reactions`, total_count: all.length, ...Object.fromEntries(counts) };
}
