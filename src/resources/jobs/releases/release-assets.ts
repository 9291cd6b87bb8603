import type { ApiResponse } from "../../../client/contracts/results.js";
import { backoff } from "../../../client/policies/retry.js";
import { ConnectionError, RedirectError, UnprocessableEntityError } from "../../../errors/index.js";
import type { Release, ReleaseAsset } from "../../../models/generated/types/index.js";
import { chunksOf } from "../../../support/gather.js";
import { oneLine } from "../../../support/text.js";
import { isThenable, sleep } from "../../../support/wait.js";
import { operations } from "../../generated/operations/releases.js";
import { ifFound, type Job } from "../job.js";
import { writeOnce } from "../write-once.js";
import { findAsset, lookalikes } from "./asset-names.js";
import { digestOf } from "./digest.js";
import type { LocalAsset } from "./local-asset.js";
import type { ReleasesUploadAssetParams } from "./types.js";

export type AssetReply = ApiResponse<ReleaseAsset>;

interface Naming {
  name: string;
  label: string | undefined;
}

/** How often to wait for another run's upload or swap. With the default `retry`, that is 3.5 s in all. */
const MOST_WAITS = 3;

/** The assets of one release on GitHub, and each step that changes them, made safe against a lost reply. */
export class ReleaseAssets {
  readonly #job: Job;
  readonly #release_id: number;
  readonly #onProgress: ReleasesUploadAssetParams["onProgress"];
  /** The job under the repository's present name, once that is known. */
  #uploader: Job | undefined;
  #hasLostReply = false;

  constructor(job: Job, release_id: number, onProgress: ReleasesUploadAssetParams["onProgress"]) {
    this.#job = job;
    this.#release_id = release_id;
    this.#onProgress = onProgress;
  }

  release(): Promise<Release> {
    return this.#job.call<Release>(operations().get, { release_id: this.#release_id });
  }

  list(): Promise<ReleaseAsset[]> {
    return this.#job.all(this.#job.list<ReleaseAsset>(operations().listAssets, { release_id: this.#release_id }));
  }

  /** The assets once `isBusy` says no, or after a few waits: a run that has died cannot be told from a slow one. */
  async settled(
    known: readonly ReleaseAsset[],
    isBusy: (assets: readonly ReleaseAsset[]) => boolean | Promise<boolean>,
  ): Promise<readonly ReleaseAsset[]> {
    const { retry, signal } = this.#job;
    let assets = known;
    // Without `retry` there is no wait, but still one look: `known` may be old, and an upload may have ended since.
    for (let waits = 1; waits <= (retry ? MOST_WAITS : 1) && (await isBusy(assets)); waits++) {
      if (retry) await sleep(backoff(retry, waits), signal);
      assets = await this.list();
    }
    return assets;
  }

  get({ id }: ReleaseAsset): Promise<AssetReply> {
    return this.#job.call<ReleaseAsset>(operations().getAsset, { asset_id: id }).withResponse();
  }

  async delete({ id }: ReleaseAsset): Promise<void> {
    await ifFound(this.#job.call(operations().deleteAsset, { asset_id: id }));
  }

  update(asset: ReleaseAsset, fields: Naming): Promise<AssetReply> {
    return writeOnce(this.#job, {
      send: () =>
        this.#job.call<ReleaseAsset>(operations().updateAsset, { asset_id: asset.id, ...fields }).withResponse(),
      find: async () => {
        const now = await this.get(asset);
        return now.data.name !== asset.name || now.data.label !== asset.label ? now : undefined;
      },
    });
  }

  /**
   * Learns the repository's present name, since an upload cannot follow a redirect. Only the name is
   * taken from `upload_url`: its host is the server's to choose, and credentials go to the configured one.
   */
  locate({ upload_url }: Release): void {
    const repo = /\/repos\/([^/]+\/[^/]+)\/releases\/\d+\/assets/.exec(upload_url)?.[1];
    this.#uploader = repo ? this.#job.with({}, { repo }) : this.#job;
  }

  /** Whether `asset` is whole and has the bytes of `local`. A stream is read for that only if it is `spare`. */
  async holds(asset: ReleaseAsset, local: LocalAsset, spare = false): Promise<boolean> {
    if (asset.state !== "uploaded" || asset.size !== local.size) return false;
    if (local.repeatable || spare) await local.measure(this.#job.signal);
    return (
      local.digest !== undefined && local.digest === (givenDigest(asset) ?? (await ifFound(this.#fetchDigest(asset))))
    );
  }

  async firstHolding(assets: readonly ReleaseAsset[], local: LocalAsset): Promise<ReleaseAsset | undefined> {
    for (const asset of assets) if (await this.holds(asset, local)) return asset;
    return undefined;
  }

  /** Uploads under the asset's own name. An unfinished asset in the way is cleared; a whole one is GitHub's 422. */
  async add(local: LocalAsset): Promise<AssetReply> {
    try {
      return await this.upload(local, local);
    } catch (error) {
      if (!isNameTaken(error) || !local.repeatable) throw error;
      const assets = await this.list();
      const named = findAsset(assets, local.name);
      const holders = named ? [named] : lookalikes(assets, local.name);
      // An attempt whose reply was lost may have arrived late, or under a name that was not foreseen.
      const own = this.#hasLostReply ? await this.firstHolding(holders, local) : undefined;
      if (own) return this.get(own);
      const [obstacle, ...others] = holders.filter(isUnfinished);
      if (!obstacle || others.length > 0) throw error;
      await this.delete(obstacle);
      return this.upload(local, local);
    }
  }

  /** Uploads once, however many replies are lost, and checks what has arrived. */
  async upload(local: LocalAsset, naming: Naming): Promise<AssetReply> {
    const reply = await writeOnce(this.#job, {
      repeatable: local.repeatable,
      send: () => this.#sendPastRename(local, naming),
      find: async () => {
        this.#hasLostReply = true;
        const asset = findAsset(await this.list(), naming.name);
        if (asset && (await this.holds(asset, local))) return this.get(asset);
        if (asset && isUnfinished(asset)) await this.delete(asset);
        return undefined;
      },
    });
    if (await this.#isIntact(reply.data, local)) return reply;
    const fate = await this.delete(reply.data).then(
      () => "has been deleted",
      () => "could not be deleted",
    );
    this.#job.signal?.throwIfAborted();
    const sent = `${local.size} bytes with ${local.digest}`;
    const got = `${reply.data.size} with ${givenDigest(reply.data) ?? "no digest"}`;
    throw new ConnectionError(
      `"${oneLine(local.name)}" was damaged on its way, and ${fate}: ${sent} were sent, but GitHub got ${got}.`,
    );
  }

  /** The digest decides, or else the size. A reply with neither is no reason to delete anything. */
  async #isIntact(asset: ReleaseAsset, local: LocalAsset): Promise<boolean> {
    const digest = givenDigest(asset);
    // A `fetch` of the caller's may have answered without reading the body.
    if (digest && local.repeatable) await local.measure(this.#job.signal);
    return digest && local.digest ? digest === local.digest : (asset.size ?? local.size) === local.size;
  }

  async #sendPastRename(local: LocalAsset, naming: Naming): Promise<AssetReply> {
    try {
      return await this.#send(local, naming);
    } catch (error) {
      if (!(error instanceof RedirectError) || !local.repeatable || this.#uploader) throw error;
      this.locate(await this.release());
      return this.#send(local, naming);
    }
  }

  async #send(local: LocalAsset, { name, label }: Naming): Promise<AssetReply> {
    const data = await local.toUpload((sent) => this.#tell(local, sent));
    const params = { release_id: this.#release_id, name, label, data };
    try {
      return await (this.#uploader ?? this.#job).main<ReleaseAsset>(operations().uploadAsset, params).withResponse();
    } finally {
      local.close();
    }
  }

  /** As with a hook, a fault in the callback is logged and costs no upload. */
  #tell({ name, size }: LocalAsset, sent: number): void {
    const warn = (error: unknown): void => this.#job.warn(`onProgress failed: ${error}`);
    try {
      const result: unknown = this.#onProgress?.({ name, sent, total: size });
      if (isThenable(result)) result.then(undefined, warn);
    } catch (error) {
      warn(error);
    }
  }

  /** Assets from before June 2025, and those on older Enterprise Servers, have no digest. */
  async #fetchDigest({ id, size }: ReleaseAsset): Promise<string> {
    const job = this.#job;
    const file = await job.connection.download(
      operations().downloadAsset,
      job.params({ asset_id: id }),
      job.stepOptions,
    );
    return digestOf(chunksOf(file.stream.getReader()), size, job.signal);
  }
}

/** What an upload that broke off leaves behind. It cannot be downloaded, but it holds the name. */
export function isUnfinished({ state }: ReleaseAsset): boolean {
  return state === "starter" || state === "open";
}

export function isNameTaken(error: unknown): boolean {
  return error instanceof UnprocessableEntityError && error.errors.some(({ code }) => code === "already_exists");
}

function givenDigest({ digest }: ReleaseAsset): string | undefined {
  return digest?.startsWith("sha256:") ? digest.toLowerCase() : undefined;
}
