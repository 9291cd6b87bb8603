import type { RateLimitStatus, RateLimitUsage } from "../client/contracts/results.js";
import type { OpenEnum } from "../models/open-enum.js";
import { RateLimitBase } from "./generated/rate-limit.js";

export class RateLimit extends RateLimitBase {
  /**
   * A bucket's quota as the last reply gave it, without a request. It is `undefined` until a reply
   * has been counted in that bucket, and on a server that has no limits. On an app's client it is that of
   * the installation that was used last, and `usage` has them all.
   */
  current(resource: OpenEnum<"core" | "search" | "code_search" | "graphql"> = "core"): RateLimitStatus | undefined {
    return this.connection.quotas.current(resource);
  }

  /** What this client has spent, by operation and by bucket, and what others spent meanwhile. It sends no request. */
  usage(): RateLimitUsage {
    return this.connection.quotas.usage();
  }
}
