import type { RequestOptions } from "../client/contracts/options.js";
import type { Call } from "../client/contracts/results.js";
import { startCall } from "../client/replies/call.js";
import type { Release, ReleaseAsset } from "../models/generated/types/index.js";
import { ReleasesBase } from "./generated/releases.js";
import { publishRelease } from "./jobs/releases/publish.js";
import type { ReleasesPublishParams, ReleasesUploadAssetParams } from "./jobs/releases/types.js";
import { uploadAsset } from "./jobs/releases/upload-asset.js";

export class Releases extends ReleasesBase {
  /**
   * Streams a file, a Blob, bytes or a stream to a release, and checks GitHub's digest of it.
   *
   * `POST /repos/{owner}/{repo}/releases/{release_id}/assets`
   * @see https://docs.github.com/rest/releases/assets#upload-a-release-asset
   */
  uploadAsset(params: ReleasesUploadAssetParams, options?: RequestOptions): Call<ReleaseAsset> {
    return startCall(() => uploadAsset(this.connection, params, options));
  }

  /**
   * Drafts a release, uploads its assets and then publishes it. Run again after dying at any step,
   * it does what is left: there is one release, with each asset once.
   */
  publish(params: ReleasesPublishParams, options?: RequestOptions): Promise<Release> {
    return publishRelease(this.connection, params, options);
  }
}
