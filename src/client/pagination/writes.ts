import { isRecord } from "../../support/values.js";

interface Entry {
  url: string;
  next?: Entry;
}

/**
 * The writes of one connection, for its walks to watch. The log holds only its newest entry, and
 * each watcher the oldest that it has not read, so the rest is collected.
 */
export class WriteLog {
  #newest: Entry = { url: "" };
  #inFlight = 0;
  #count = 0;
  #id: string | undefined;

  /** Changes with each write, and differs from log to log. It is `undefined` before the first. */
  get stamp(): string | undefined {
    return this.#count === 0 ? undefined : `${this.#id}.${this.#count}`;
  }

  /** A write is noted when it starts and when it ends, since it may take effect at any time between. */
  async during<T>(url: string, write: () => Promise<T>): Promise<T> {
    this.#note(url);
    this.#inFlight++;
    try {
      return await write();
    } finally {
      this.#inFlight--;
      this.#note(url);
    }
  }

  /** `since` is the stamp at the walk's last page, if that was read before now. */
  watch(since: string | undefined): OwnWrites {
    return new OwnWrites(this.#newest, this.#inFlight > 0 || (this.#count > 0 && since !== this.stamp));
  }

  #note(url: string): void {
    this.#id ??= Math.random().toString(36).slice(2);
    this.#count++;
    this.#newest.next = { url };
    this.#newest = this.#newest.next;
  }
}

const SUBJECT = /\/repos\/([^/?]+\/[^/?]+)(?:\/(?:issues|pulls)\/(comments\/)?(\d+))?/;

/** What the client has written since a walk began. */
export class OwnWrites {
  #read: Entry;
  #any: boolean;
  /** Each repository that was written to, and each of its issues and comments. `*` stands for any. */
  readonly #subjects = new Set<string>();

  constructor(read: Entry, any: boolean) {
    this.#read = read;
    this.#any = any;
  }

  get any(): boolean {
    for (; this.#read.next; this.#read = this.#read.next) {
      const [, repo = "*", isComment, id = "*"] = SUBJECT.exec(this.#read.next.url.toLowerCase()) ?? [];
      this.#subjects.add(repo);
      this.#subjects.add(`${repo} issue ${isComment ? "*" : id}`).add(`${repo} comment ${isComment ? id : "*"}`);
      this.#any = true;
    }
    return this.#any;
  }

  /**
   * Whether a write may have changed `item`, of the list at `path`. It has not if its URL names
   * another repository, or another issue or comment.
   */
  mayHaveChanged(item: unknown, path: string): boolean {
    if (!this.any || this.#subjects.size === 0) return false;
    if (!isRecord(item) || this.#subjects.has("*")) return true;
    if (typeof item.full_name === "string") return this.#subjects.has(item.full_name.toLowerCase());
    const repo = (SUBJECT.exec(path) ?? SUBJECT.exec(`${item.url}`))?.[1]?.toLowerCase();
    if (repo === undefined) return true;
    if (!/\/(issues|pulls|comments)(\?|$)/.test(path)) return this.#subjects.has(repo);
    const kind = item.number === undefined ? "comment" : "issue";
    return ["*", item.number ?? item.id].some((id) => this.#subjects.has(`${repo} ${kind} ${id}`));
  }
}
