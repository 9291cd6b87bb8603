import { ArgumentError } from "../../errors/index.js";
import { fromBase64, toBase64, toBytes } from "../../support/bytes.js";
import { sealBox, WeakKeyError } from "../../support/sealed-box.js";

/**
 * Encrypts a secret for GitHub as a libsodium sealed box, and gives the base64 to send as `encrypted_value`.
 *
 * @param publicKey The `key` that a `get…PublicKey` method gave, or its whole result.
 * @param value Text, which is sealed as UTF-8, or bytes.
 */
export function sealSecret(publicKey: string | { key: string }, value: string | Uint8Array): string {
  const recipient = decodeKey(publicKey);
  const message = secretBytes(value);
  try {
    return toBase64(sealBox(recipient, message));
  } catch (error) {
    if (!(error instanceof WeakKeyError)) throw error;
    throw new ArgumentError("publicKey", '"publicKey" is a weak key, with which anyone could read the secret.');
  }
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
