import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { builtin } from "../../../support/builtins.js";

interface Digester {
  update(chunk: Uint8Array): void;
  /** As GitHub writes it: `sha256:` and hex. */
  finish(): string;
}

/** WebCrypto cannot hash a stream. Node's own hash is much faster than the portable one. */
export function startDigest(): Digester {
  const hash = builtin("node:crypto")?.createHash("sha256") ?? sha256.create();
  return { update: (chunk) => void hash.update(chunk), finish: () => `sha256:${bytesToHex(hash.digest())}` };
}

/** It stops once there are more bytes than `size`, since they cannot be the content that is looked for. */
export async function digestOf(
  chunks: AsyncIterable<Uint8Array>,
  size: number,
  signal: AbortSignal | undefined,
): Promise<string> {
  const digester = startDigest();
  let left = size;
  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    digester.update(chunk);
    left -= chunk.byteLength;
    if (left < 0) break;
  }
  return digester.finish();
}
