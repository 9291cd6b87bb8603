import { hsalsa, xsalsa20poly1305 } from "@noble/ciphers/salsa";
import { x25519 } from "@noble/curves/ed25519";
import { blake2b } from "@noble/hashes/blake2";
import { concatBytes, randomBytes, u32 } from "@noble/hashes/utils";
import { ArgumentError } from "../../errors/index.js";
import { fromBase64, toBase64, toBytes, utf8 } from "../../support/bytes.js";

/**
 * Encrypts a secret for GitHub as a libsodium sealed box, and gives the base64 to send as `encrypted_value`.
 *
 * @param publicKey The `key` that a `get…PublicKey` method gave, or its whole result.
 * @param value Text, which is sealed as UTF-8, or bytes.
 */
export function sealSecret(publicKey: string | { key: string }, value: string | Uint8Array): string {
  const recipient = decodeKey(publicKey);
  const message = secretBytes(value);
  const privateKey = randomBytes(32);
  const sender = x25519.getPublicKey(privateKey);
  const nonce = blake2b(concatBytes(sender, recipient), { dkLen: 24 });
  return toBase64(concatBytes(sender, xsalsa20poly1305(boxKey(privateKey, recipient), nonce).encrypt(message)));
}

/** Its errors do not describe the value, since even a number may be the secret. */
export function secretBytes(value: unknown): Uint8Array {
  const bytes = toBytes(value);
  if (!bytes) {
    const problem = value === undefined ? "is missing" : "must be a string or bytes";
    throw new ArgumentError("value", `"value" ${problem}.`);
  }
  if (typeof value === "string" && /\p{Surrogate}/u.test(value)) {
    throw new ArgumentError("value", '"value" has half of a surrogate pair, which UTF-8 cannot hold. Give bytes.');
  }
  return bytes;
}

function decodeKey(given: string | { key: string }): Uint8Array {
  const text = typeof given === "string" ? given : given?.key;
  if (typeof text === "string" && /^[A-Za-z0-9+/]{43}=?$/.test(text.trim())) return fromBase64(text.trim());
  throw new ArgumentError("publicKey", '"publicKey" must be the "key" that GitHub gave: 32 bytes in base64.');
}

/** What libsodium calls `crypto_box_beforenm`. */
function boxKey(privateKey: Uint8Array, recipient: Uint8Array): Uint8Array {
  let shared: Uint8Array;
  try {
    shared = x25519.getSharedSecret(privateKey, recipient);
  } catch {
    throw new ArgumentError("publicKey", '"publicKey" is a weak key, with which anyone could read the secret.');
  }
  const key = new Uint8Array(32);
  hsalsa(u32(utf8("expand 32-byte k")), u32(shared), new Uint32Array(4), u32(key));
  return key;
}
