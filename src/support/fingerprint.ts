// Not WebCrypto: its digest is asynchronous, and browsers withhold it from plain-http pages.
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { builtin } from "./builtins.js";

/** Stands for `parts` in a stored key without showing them. Stored keys rely on this very recipe. */
export function fingerprint(...parts: string[]): string {
  const text = parts.join("\n");
  // Node's own is ten times quicker, and every cached read needs one.
  return builtin("node:crypto")?.hash?.("sha256", text) ?? bytesToHex(sha256(text));
}
