/** Bounds the paths that are remembered, and the entries of each. */
const MOST_REMEMBERED = 1000;

/**
 * The paths that a client has written to. A store cannot list a path's entries, which differ by query, header and
 * caller, so none of them is trusted until it has been stored again.
 */
export class WrittenPaths {
  readonly #renewed = new Map<string, Set<string>>();

  add(url: string): void {
    const path = pathOf(url);
    this.#renewed.delete(path);
    this.#renewed.set(path, new Set());
    if (this.#renewed.size > MOST_REMEMBERED) this.#renewed.delete(this.#renewed.keys().next().value as string);
  }

  /** The keys stored since the last write to the path of `url`, if there was one. Each write starts a new set. */
  renewedAt(url: string): Set<string> | undefined {
    const keys = this.#renewed.size === 0 ? undefined : this.#renewed.get(pathOf(url));
    if (keys && keys.size > MOST_REMEMBERED) keys.clear();
    return keys;
  }
}

/** GitHub ignores the case of most names. */
function pathOf(url: string): string {
  return url.replace(/\?.*/s, "").toLowerCase();
}
