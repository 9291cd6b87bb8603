// Programs upload many assets to one release, a call for each. What the first call has read serves the next ones.
// It is only a hint that a name is free: an upload under a name that was taken since is refused by GitHub.
import type { Connection } from "../../../client/connection.js";
import type { Release, ReleaseAsset } from "../../../models/generated/types/index.js";
import { findAsset, stagedCopies, storedName } from "./asset-names.js";
import type { ReleaseAssets } from "./release-assets.js";

const LIFETIME = 5 * 60_000;

const recent = /* @__PURE__ */ new WeakMap<Connection, RecentRelease>();

export class RecentRelease {
  readonly #key: string;
  readonly #readAt = Date.now();
  /** The names that uploads have used since, in lower case. */
  readonly #used = new Set<string>();
  #release: Promise<Release> | undefined;
  #assets: Promise<readonly ReleaseAsset[]> | undefined;

  /** What is known of the release that `key` names. A connection remembers only its last one. */
  static of(connection: Connection, key: string): RecentRelease {
    const last = recent.get(connection);
    if (last && last.#key === key && Date.now() - last.#readAt < LIFETIME) return last;
    const fresh = new RecentRelease(key);
    recent.set(connection, fresh);
    return fresh;
  }

  private constructor(key: string) {
    this.#key = key;
  }

  /** A read that has failed or was aborted is made again by each call that waited for it. */
  release(remote: ReleaseAssets): Promise<Release> {
    const read = (): Promise<Release> => remote.release();
    this.#release = this.#release?.catch(read) ?? read();
    return this.#release;
  }

  /** Notes an upload under `name`, and tells whether it is the first. */
  use(name: string): boolean {
    const key = storedName(name).toLowerCase();
    return !this.#used.has(key) && Boolean(this.#used.add(key));
  }

  /** The release's assets: as they were if none had to do with `name`, and otherwise as they are now. */
  async assets(remote: ReleaseAssets, name: string, mayBeOld: boolean): Promise<readonly ReleaseAsset[]> {
    const old = mayBeOld && this.#assets && (await this.#assets.catch(() => undefined));
    if (old && !findAsset(old, name) && stagedCopies(old, storedName(name), name).length === 0) return old;
    this.#assets = remote.list();
    return this.#assets;
  }
}
