// GitHub cannot overwrite an asset, and has no conditional write. So new bytes go up under a staging name, the
// asset that has the name is deleted, and the staged copy is renamed.
//
// One rule makes that safe beside other runs, however they are interleaved or cut short: a whole copy is deleted
// only by a run that has seen a newer whole copy. Ids only grow, so the newest copy is never deleted.
import { withAdvice } from "../../../errors/advice-code.js";
import { ArgumentError, NotFoundError, NotReadyError } from "../../../errors/index.js";
import type { ReleaseAsset } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import {
  finalName,
  findAsset,
  isStaged,
  lookalikes,
  newStagingPrefix,
  stagedCopies,
  storedName,
} from "./asset-names.js";
import type { LocalAsset } from "./local-asset.js";
import { type AssetReply, isNameTaken, isUnfinished, type ReleaseAssets } from "./release-assets.js";

/** How often a run starts again because another has changed the asset under it. */
const MOST_ROUNDS = 6;

interface Placed {
  asset: ReleaseAsset;
  /** The reply to the write that left the asset as it is, if one was needed. */
  reply?: AssetReply | undefined;
}

interface ReplaceOptions {
  /** Asked before new bytes are sent to take the place of a whole asset. It gives an error if they may not. */
  objection?: ((local: LocalAsset) => Promise<Error | undefined>) | undefined;
  /** What the same call has placed already, which must not be replaced. */
  siblings?: ReadonlyMap<LocalAsset, ReleaseAsset>;
  /** Reads an asset that needed no write, so that there always is a `reply`. */
  needsReply?: boolean;
}

/** Makes the asset of this name hold these bytes, from whatever state an earlier run left. */
export function replaceAsset(
  remote: ReleaseAssets,
  local: LocalAsset,
  present: readonly ReleaseAsset[],
  options: ReplaceOptions = {},
): Promise<Placed> {
  return new Replacement(remote, local, options).run(present);
}

class Replacement {
  readonly #remote: ReleaseAssets;
  readonly #local: LocalAsset;
  readonly #options: ReplaceOptions;
  /** One for each upload, since an outdated copy keeps its staging name until a newer one has taken its place. */
  readonly #prefixes: string[] = [];
  /** The name as GitHub stores it, once an upload has shown that. */
  #stored: string | undefined;
  /** Set once GitHub has refused the name, which may be held by an asset whose spelling was not foreseen. */
  #isTaken = false;

  constructor(remote: ReleaseAssets, local: LocalAsset, options: ReplaceOptions) {
    this.#remote = remote;
    this.#local = local;
    this.#options = options;
  }

  async run(present: readonly ReleaseAsset[]): Promise<Placed> {
    for (let round = 1; round <= MOST_ROUNDS; round++) {
      const assets = await this.#remote.settled(round === 1 ? present : await this.#remote.list(), (now) =>
        this.#isOtherAtWork(now),
      );
      const placed = await this.#place(assets);
      if (placed) return placed;
    }
    throw new NotReadyError(
      `"${oneLine(this.#local.name)}" was not replaced: other assets took its name ${MOST_ROUNDS} times. Is another run replacing it too?`,
    );
  }

  /** Whether another run has a copy on its way that is not of these bytes. If that run is alive, it ends in a moment. */
  async #isOtherAtWork(assets: readonly ReleaseAsset[]): Promise<boolean> {
    const copies = this.#copies(assets);
    const isOnItsWay = (copy: ReleaseAsset): boolean => (isStaged(copy) || isUnfinished(copy)) && !this.#isOwn(copy);
    return copies.some(isOnItsWay) && !(await this.#usable(copies));
  }

  /** Gives `undefined` if another run came between. */
  async #place(assets: readonly ReleaseAsset[]): Promise<Placed | undefined> {
    const usable = await this.#usable(this.#copies(assets));
    const newest = usable ? { asset: usable } : await this.#upload(assets);
    if (!newest) return undefined;
    const older = this.#copies(assets).filter(({ id }) => id < newest.asset.id);
    const placed = await this.#giveName(newest, this.#holder(assets));
    if (placed) for (const copy of older.filter(isStaged)) await this.#remote.delete(copy);
    return placed;
  }

  #newPrefix(): string {
    const prefix = newStagingPrefix();
    this.#prefixes.push(prefix);
    return prefix;
  }

  #isOwn({ name }: ReleaseAsset): boolean {
    return this.#prefixes.some((prefix) => name.startsWith(prefix));
  }

  #holder(assets: readonly ReleaseAsset[]): ReleaseAsset | undefined {
    return findAsset(assets, this.#stored ?? this.#local.name);
  }

  /** The asset that has the name and those that wait for it, oldest first. */
  #copies(assets: readonly ReleaseAsset[]): ReleaseAsset[] {
    const own = assets.find((asset) => this.#isOwn(asset));
    if (own) this.#stored ??= finalName(own);
    const { name } = this.#local;
    const holder = this.#holder(assets);
    const staged = stagedCopies(assets, this.#stored ?? storedName(name), name);
    return [...new Set(holder ? [holder, ...staged] : staged)].sort((one, other) => one.id - other.id);
  }

  /** The copy that may take the name without an upload: it has these bytes, and all that it would displace is older. */
  async #usable(copies: readonly ReleaseAsset[]): Promise<ReleaseAsset | undefined> {
    const newest = copies.findLast((copy) => !(isStaged(copy) && isUnfinished(copy)));
    if (!newest || (this.#local.contentType ?? newest.content_type) !== newest.content_type) return undefined;
    return (await this.#remote.holds(newest, this.#local)) ? newest : undefined;
  }

  async #upload(assets: readonly ReleaseAsset[]): Promise<Placed | undefined> {
    const local = this.#local;
    if (local.isSpent) {
      throw new NotReadyError(
        `Another run changed "${oneLine(local.name)}" meanwhile, and a stream cannot be sent again. Repeat the call.`,
      );
    }
    const holder = this.#holder(assets);
    const isHeld = holder ? !this.#copies(assets).every(isUnfinished) : this.#isTaken;
    // A stream has one try, which must not be spent on finding out that the name is taken.
    const mayBeHeld = isHeld || (!local.repeatable && lookalikes(assets, local.name).length > 0);
    const objection = mayBeHeld ? await this.#options.objection?.(local) : undefined;
    if (objection && isHeld) throw objection;
    const mustStage = mayBeHeld && !objection;
    if (holder && !mustStage) await this.#remote.delete(holder);
    try {
      // The staged copy takes the old label at once, so that a later run can finish the swap without the old asset.
      const label = local.label ?? (holder?.label || undefined);
      const reply = await this.#remote.upload(local, {
        name: (mustStage ? this.#newPrefix() : "") + local.name,
        label,
      });
      this.#stored = finalName(reply.data);
      return { asset: reply.data, reply };
    } catch (error) {
      if (!isNameTaken(error)) throw error;
      this.#isTaken = true;
      return undefined;
    }
  }

  async #giveName(newest: Placed, holder: ReleaseAsset | undefined): Promise<Placed | undefined> {
    const { asset } = newest;
    const local = this.#local;
    await this.#refuseTwin(asset);
    const isWaiting = isStaged(asset) && asset.name !== local.name;
    const isAsWanted = !isWaiting && (local.label ?? asset.label ?? "") === (asset.label ?? "");
    if (newest.reply ? !isWaiting : isAsWanted && !this.#options.needsReply) return newest;
    if (isWaiting && holder) await this.#remote.delete(holder);
    const name = !isWaiting ? asset.name : holder ? (this.#stored ?? holder.name) : local.name;
    const label = local.label ?? (holder?.label || undefined);
    try {
      const reply = await (isAsWanted ? this.#remote.get(asset) : this.#remote.update(asset, { name, label }));
      return { asset: reply.data, reply };
    } catch (error) {
      if (isNameTaken(error) || error instanceof NotFoundError) return undefined;
      throw error;
    }
  }

  async #refuseTwin(copy: ReleaseAsset): Promise<void> {
    const name = finalName(copy).toLowerCase();
    for (const [twin, asset] of this.#options.siblings ?? []) {
      if (asset.name.toLowerCase() !== name) continue;
      if (this.#isOwn(copy)) await this.#remote.delete(copy);
      throw twinsError(twin, this.#local, asset.name);
    }
  }
}

export function twinsError(one: LocalAsset, other: LocalAsset, stored: string): ArgumentError {
  const both = `"${oneLine(one.name)}" and "${oneLine(other.name)}"`;
  const advice = 'Give one another "name".';
  const error = new ArgumentError("assets", `GitHub would store both ${both} as "${oneLine(stored)}". ${advice}`);
  return withAdvice(error, "rename-asset", advice);
}
