// Which entries a request may use. Users keep these keys, so the recipes must stay.
import { fingerprint } from "../../support/fingerprint.js";
import type { ApiRequest, HeaderMap } from "../contracts/api-request.js";
import type { Caller } from "../contracts/credential.js";

/** The first line of a key, and the version of its recipe. Entries never pass between partitions. */
export type Partition = [version: "v1" | "v2", name: string];

const CONDITIONS = ["if-none-match", "if-modified-since", "range"];

export function isCacheable({ method, read, foreign }: ApiRequest, headers: HeaderMap): boolean {
  return method === "GET" && /text|auto/.test(read) && !foreign && !CONDITIONS.some((name) => name in headers);
}

/** The partition of one token alone. */
export function partitionOfToken(authorization = ""): Partition {
  return ["v1", authorization];
}

/** Where a caller's replies are stored, and then where earlier ones may be found. */
export function partitionsOf(
  authorization = "",
  { principal, isPlainToken, formerAuthorizations = [] }: Caller = {},
  scope: string | undefined,
): [Partition, ...Partition[]] {
  const own = partitionOfToken(authorization);
  const named = (...name: string[]): Partition => ["v2", JSON.stringify([scope ?? null, ...name])];
  if (principal !== undefined) return [named("principal", principal), own];
  if (scope === undefined) return [own, ...formerAuthorizations.map(partitionOfToken)];
  if (isPlainToken) return [named("tokens"), own];
  return [named("token", authorization), ...formerAuthorizations.map((former) => named("token", former)), own];
}

export function cacheKey(
  [version, name]: Partition,
  url: string,
  read: ApiRequest["read"],
  headers: HeaderMap,
): string {
  const { accept = "", "x-github-api-version": apiVersion = "" } = headers;
  // A file that another call kept as text may have lost bytes, so a call that may want bytes has entries of its own.
  const kind = read === "auto" ? ["auto"] : [];
  return `hubwright:${version}:cache:${fingerprint(name, url, accept, apiVersion, ...kind)}`;
}
