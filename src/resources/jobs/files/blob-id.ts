import { sha1 } from "@noble/hashes/legacy";
import { bytesToHex } from "@noble/hashes/utils";

/** The id that git gives these bytes. */
export function blobId(bytes: Uint8Array): string {
  return bytesToHex(sha1.create().update(`blob ${bytes.length}\0`).update(bytes).digest());
}
