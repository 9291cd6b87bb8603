import type { RequestOptions } from "../client/options.js";
import type { Call } from "../client/replies/results.js";
import type { RepoParams } from "../client/request/repository.js";
import type { Upload } from "../client/transport/upload.js";
import type { ReleaseAsset } from "../models/generated/types/index.js";
import { operations } from "./generated/operations/releases.js";
import { ReleasesBase } from "./generated/releases.js";

export interface ReleasesUploadAssetParams extends RepoParams {
  release_id: number;
  name: string;
  label?: string | undefined;
  data: Blob | Uint8Array<ArrayBuffer> | string;
}

export class Releases extends ReleasesBase {
  /**
   * `POST /repos/{owner}/{repo}/releases/{release_id}/assets`
   * @see https://docs.github.com/rest/releases/assets#upload-a-release-asset
   */
  uploadAsset(params: ReleasesUploadAssetParams, options?: RequestOptions): Call<ReleaseAsset> {
    const blob = new Blob([params.data]);
    const data: Upload = {
      size: blob.size,
      contentType: "application/octet-stream",
      open: () => blob.stream(),
      repeatable: true,
    };
    return this.connection.call(operations.uploadAsset, { ...params, data }, options);
  }
}
