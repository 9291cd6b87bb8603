import type { RateLimitStatus } from "../client/contracts/results.js";
import type { OpenEnum } from "../models/open-enum.js";
import { RateLimitBase } from "./generated/rate-limit.js";

export class RateLimit extends RateLimitBase {
  /**
   * A bucket's quota as the last reply gave it, without a request. It is `undefined` until a reply
   * has been counted in that bucket, and on a server that has no limits.
   */
  current(resource: OpenEnum<"core" | "search" | "code_search" | "graphql"> = "core"): RateLimitStatus | undefined {
    return this.connection.quota(resource);
  }
}
