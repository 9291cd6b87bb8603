import type { ApiResponse } from "../../../client/contracts/results.js";
import { ConnectionError, RedirectError, UnprocessableEntityError } from "../../../errors/index.js";
import type { Release, ReleaseAsset } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { isThenable } from "../../../support/wait.js";
import { operations } from "../../generated/operations/releases.js";
import { ifFound, type Job } from "../job.js";
import { writeOnce } from "../write-once.js";
import { findAsset } from "./asset-names.js";
import { chunksOf } from "./content.js";
import { digestOf } from "./digest.js";
import type { LocalAsset } from "./local-asset.js";
import type { ReleasesUploadAssetParams } from "./types.js";

export type AssetReply = ApiResponse<ReleaseAsset>;

/** The assets of one release on GitHub, and each step that changes them, made safe against a lost reply. */
export class ReleaseAssets {
  readonly #job: Job;
  readonly #release_id: number;
  readonly #onProgress: ReleasesUploadAssetParams["onProgress"];
  /** The job under the repository's present name, once that is known. */
  #uploader: Job | undefined;

  constructor(job: Job, release_id: number, onProgress: ReleasesUploadAssetParams["onProgress"]) {
    this.#job = job;
    this.#release_id = release_id;
    this.#onProgress = onProgress;
  }

  list(): Promise<ReleaseAsset[]> {
    return this.#job.list<ReleaseAsset>(operations().listAssets, { release_id: this.#release_id }).all();
  }

  get({ id }: ReleaseAsset): Promise<AssetReply> {
    return this.#job.call<ReleaseAsset>(operations().getAsset, { asset_id: id }).withResponse();
  }

  async delete({ id }: ReleaseAsset): Promise<void> {
    await ifFound(this.#job.call(operations().deleteAsset, { asset_id: id }));
  }

  update(asset: ReleaseAsset, fields: { name: string; label: string | undefined }): Promise<AssetReply> {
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
  async locate(known?: Release): Promise<void> {
    const { upload_url } = known ?? (await this.#job.call<Release>(operations().get, { release_id: this.#release_id }));
    const repo = /\/repos\/([^/]+\/[^/]+)\/releases\/\d+\/assets/.exec(upload_url)?.[1];
    this.#uploader = repo ? this.#job.with({}, { repo }) : this.#job;
  }

  /** Whether `asset` is whole and has the bytes of `local`. A stream is read for that only if it is `spare`. */
  async holds(asset: ReleaseAsset, local: LocalAsset, spare = false): Promise<boolean> {
    if (asset.state !== "uploaded" || asset.size !== local.size) return false;
    if (local.repeatable || spare) await local.measure(this.#job.signal);
    return local.digest !== undefined && local.digest === (givenDigest(asset) ?? (await this.#fetchDigest(asset)));
  }

  /** Uploads under `name`. An unfinished asset in the way is cleared; a whole one is GitHub's 422. */
  async upload(local: LocalAsset, name = local.name): Promise<AssetReply> {
    const reply = await writeOnce(this.#job, {
      repeatable: local.repeatable,
      send: () => this.#sendPastObstacles(local, name),
      find: async () => {
        const asset = findAsset(await this.list(), name);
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

  async #sendPastObstacles(local: LocalAsset, name: string, mayClear = true): Promise<AssetReply> {
    try {
      return await this.#send(local, name);
    } catch (error) {
      if (!local.repeatable) throw error;
      if (error instanceof RedirectError && !this.#uploader) {
        await this.locate();
        return this.#sendPastObstacles(local, name, mayClear);
      }
      const obstacle = mayClear && isNameTaken(error) ? findAsset(await this.list(), name) : undefined;
      if (!obstacle || !isUnfinished(obstacle)) throw error;
      await this.delete(obstacle);
      return this.#sendPastObstacles(local, name, false);
    }
  }

  async #send(local: LocalAsset, name: string): Promise<AssetReply> {
    const data = await local.toUpload((sent) => this.#tell(local, sent));
    const params = { release_id: this.#release_id, name, label: local.label, data };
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
  async #fetchDigest({ id }: ReleaseAsset): Promise<string> {
    const job = this.#job;
    const file = await job.connection.download(
      operations().downloadAsset,
      job.params({ asset_id: id }),
      job.stepOptions,
    );
    return digestOf(chunksOf(file.stream.getReader()), job.signal);
  }
}

/** What an upload that broke off leaves behind. It cannot be downloaded, but it holds the name. */
export function isUnfinished({ state }: ReleaseAsset): boolean {
  return state === "starter" || state === "open";
}

function isNameTaken(error: unknown): boolean {
  return error instanceof UnprocessableEntityError && error.errors.some(({ code }) => code === "already_exists");
}

function givenDigest({ digest }: ReleaseAsset): string | undefined {
  return digest?.startsWith("sha256:") ? digest.toLowerCase() : undefined;
}
