import type { RequestOptions } from "../client/contracts/options.js";

/** The request options that suit every request of a function that sends several. */
export type StepOptions = Omit<RequestOptions, "media" | "query" | "body">;
