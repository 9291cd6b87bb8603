import type { RequestOptions } from "../../client/contracts/options.js";

/** The options of a method that waits. `timeout` is still for each request. */
export interface WaitOptions extends Omit<RequestOptions, "media" | "query" | "body"> {
  /** Milliseconds after which the wait ends in a `NotReadyError`. Default: 30 minutes. */
  maxWait?: number | undefined;
  /** Milliseconds between polls. Default: 5,000. */
  interval?: number | undefined;
}
