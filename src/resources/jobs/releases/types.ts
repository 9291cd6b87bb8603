import type { RepoParams } from "../../../client/request/repository.js";
import type { ReleasesCreateParams } from "../../generated/params/releases.js";

/** A file to upload. Give `path` or `data`. */
export interface AssetSource {
  /** A file on disk. */
  path?: string | undefined;
  /** The content itself. A stream needs `size`, and is sent only once. */
  data?: Blob | Uint8Array | ArrayBuffer | string | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array> | undefined;
  /** A stream's exact length in bytes. */
  size?: number | undefined;
  /** Default: the name of the file at `path`, or of a `File`. GitHub may rewrite it. */
  name?: string | undefined;
  label?: string | undefined;
  /** Default: a Blob's own type, or else the one for the name's extension. */
  content_type?: string | undefined;
}

export interface UploadProgress {
  /** The asset's name, as it was given. */
  name: string;
  /** Bytes so far. It starts again when an upload is retried. */
  sent: number;
  total: number;
}

export interface ReleasesUploadAssetParams extends RepoParams, AssetSource {
  release_id: number;
  /** Takes the place of an asset of the same name, which stays until the new one is whole. */
  replace?: boolean | undefined;
  onProgress?: ((progress: UploadProgress) => void) | undefined;
}

export interface ReleasesPublishParams extends ReleasesCreateParams {
  /** The tag, as `v1.2.0` or `refs/tags/v1.2.0`. */
  tag_name: string;
  /** Each is a file's path, or a source. */
  assets?: readonly (string | AssetSource)[] | undefined;
  /** Stops after the uploads, and leaves the draft for a later call to publish. */
  draft?: boolean | undefined;
  /** Lets a changed file replace an asset of a published release. A draft's assets can always be replaced. */
  replace?: boolean | undefined;
  onProgress?: ((progress: UploadProgress) => void) | undefined;
}
