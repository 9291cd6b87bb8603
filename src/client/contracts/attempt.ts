import type { ApiRequest, HeaderMap } from "./api-request.js";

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
