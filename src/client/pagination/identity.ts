import { fingerprint } from "../../support/fingerprint.js";
import { isRecord } from "../../support/values.js";

/** What tells an item from the others of its list. */
export interface Identity {
  /** Stored cursors hold these, so the recipes must stay. */
  key: string;
  /**
   * What the key is made of. Only `node` is sure to be unique: `fields` is an id or a name, and
   * `content` is the whole item, of which a list may have two alike.
   */
  kind: "node" | "fields" | "content";
}

/** Where an item has no `id`, these name it, and stay the same when it is edited. */
const NAMING_FIELDS = "number name full_name email filename url repository_id version_id".split(" ");

export function identityOf(item: unknown): Identity {
  if (isRecord(item)) {
    // A SCIM resource has no `node_id`.
    if (item.schemas && typeof item.id === "string") return { key: item.id, kind: "node" };
    // Scrubbed recordings and users' mocks give one `node_id` to every item, so it is not trusted alone.
    if (typeof item.node_id === "string" && item.node_id !== "")
      return { key: [item.node_id, ...scalars([item.id, item.number, item.sha])].join(" "), kind: "node" };
    // A star is a wrapper around a user or a repository, and so is a Copilot seat.
    const wrapped = item.starred_at ? (item.user ?? item.repo) : item.assignee;
    if (isRecord(wrapped) && item.id === undefined) return { key: identityOf(wrapped).key, kind: "fields" };
    const names = scalars(item.id === undefined ? NAMING_FIELDS.map((name) => item[name]) : [item.id]);
    if (names.length > 0) return { key: digest(names), kind: "fields" };
  }
  return { key: digest(item), kind: "content" };
}

/** A 53-bit number for `text`. A long walk remembers these, which take a fifth of the memory of the keys. */
export function hashOf(text: string): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ (high >>> 15) ^ text.charCodeAt(at), 0x85ebca6b);
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}

function scalars(values: unknown[]): unknown[] {
  return values.filter((value) => value !== undefined && typeof value !== "object");
}

/** Keeps names and content out of cursors. */
function digest(value: unknown): string {
  return fingerprint(JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}` : part))).slice(0, 16);
}
