import type { GitHubError } from "../../errors/index.js";
import type { ApiRequest, HeaderMap } from "./api-request.js";
import type { Quota, Reply } from "./reply.js";

/** One try at a request. */
export interface Attempt {
  request: ApiRequest;
  /** 1 for the first. */
  number: number;
  /** The request's own, with the credential and the cache's condition. */
  headers: HeaderMap;
  /** All that must not be shown of it. */
  secrets: () => string[];
}

/** How an attempt ended. */
export interface AttemptOutcome {
  /** As it came, so a read that the cache answered shows as 304. A failure of the connection has none. */
  reply?: Reply;
  quota?: Quota | undefined;
  error: GitHubError | undefined;
  /** Milliseconds. */
  duration: number;
}

export type AttemptListener = (outcome: AttemptOutcome) => void;

/** What an attempt cost: requests, or points in the `graphql` bucket. */
export interface Charge {
  paid: number;
  /** What may have been charged besides. */
  unsure: number;
}

/** Pacing's leave to send one attempt. */
export interface Permit {
  /** Tells a reserve how the attempt ended. */
  settle?: (outcome: AttemptOutcome, charge: Charge) => void;
  release: () => void;
}
