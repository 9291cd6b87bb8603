import type { ReleasesCreateParams } from "../../../index.js";
import type { Seed } from "../../seeding/types.js";
export interface ReleaseSeed
  extends Seed,
    Pick<ReleasesCreateParams, "tag_name" | "target_commitish" | "name" | "body" | "draft" | "prerelease"> {
  /** Contents by name. `null` is the empty `starter` asset that a broken upload leaves. */
  assets?: Readonly<Record<string, string | Uint8Array | null>> | undefined;
}
