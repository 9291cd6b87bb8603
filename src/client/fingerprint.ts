// Not WebCrypto: its digest is asynchronous, and browsers withhold it from plain-http pages.
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";

/** Stands for `parts` in a stored key without showing them. Stored keys rely on this very recipe. */
export function fingerprint(...parts: string[]): string {
  return bytesToHex(sha256(parts.join("\n")));
}
