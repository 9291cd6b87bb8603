import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { builtin } from "../../support/builtins.js";
import { fromBinary, utf8 } from "../../support/bytes.js";
import type { HeaderMap } from "../contracts/api-request.js";
import type { CacheEntry } from "./cache-entry.js";

const SHA_256 = /^(W\/)?"[\da-f]{64}"$/;
/** A file's ETag is its id in git, which is the same for every token. */
const GIT_ID = /^(W\/)?"[\da-f]{40}"$/;

/**
 * An entry that was read with another token, under the ETag that GitHub would give its body for `headers`. That is
 * the SHA-256 of three headers and the body. The rule is undocumented, but a wrong guess only gets a plain 200.
 */
export function forNewToken(entry: CacheEntry, headers: HeaderMap): CacheEntry | undefined {
  // This header says that single sign-on hid results from the other token, which may not be true of the new one.
  if ("x-github-sso" in entry.headers) return undefined;
  if (GIT_ID.test(entry.etag)) return entry;
  if (!SHA_256.test(entry.etag)) return undefined;
  // `fetch` fills in a missing `Accept`.
  const { accept = "*/*", authorization, cookie } = headers;
  const hash = builtin("node:crypto")?.createHash?.("sha256") ?? sha256.create();
  for (const value of [accept, authorization, cookie]) if (value !== undefined) hash.update(fromBinary(`${value}:`));
  hash.update(entry.bytes === undefined ? utf8(entry.body) : fromBinary(entry.bytes));
  return { ...entry, etag: entry.etag.replace(/\w{64}/, bytesToHex(hash.digest())) };
}
