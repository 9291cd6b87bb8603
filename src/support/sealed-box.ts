// libsodium's sealed boxes: X25519 with a key that is used once, and XSalsa20-Poly1305.
import { hsalsa, xsalsa20poly1305 } from "@noble/ciphers/salsa";
import { x25519 } from "@noble/curves/ed25519";
import { blake2b } from "@noble/hashes/blake2";
import { concatBytes, randomBytes, u32 } from "@noble/hashes/utils";
import { utf8 } from "./bytes.js";

const KEY_LENGTH = 32;

/** A public key with which anyone could open the box. */
export class WeakKeyError extends Error {}

export interface KeyPair {
  privateKey: Uint8Array;
  publicKey: Uint8Array;
}

export function newKeyPair(): KeyPair {
  const privateKey = randomBytes(KEY_LENGTH);
  return { privateKey, publicKey: x25519.getPublicKey(privateKey) };
}

export function sealBox(recipient: Uint8Array, message: Uint8Array): Uint8Array {
  const { privateKey, publicKey: sender } = newKeyPair();
  return concatBytes(
    sender,
    xsalsa20poly1305(boxKey(privateKey, recipient), nonceOf(sender, recipient)).encrypt(message),
  );
}

/** Throws for a box that is damaged, or was sealed for another key. */
export function openSealedBox({ privateKey, publicKey }: KeyPair, box: Uint8Array): Uint8Array {
  const sender = box.slice(0, KEY_LENGTH);
  return xsalsa20poly1305(boxKey(privateKey, sender), nonceOf(sender, publicKey)).decrypt(box.slice(KEY_LENGTH));
}

function nonceOf(sender: Uint8Array, recipient: Uint8Array): Uint8Array {
  return blake2b(concatBytes(sender, recipient), { dkLen: 24 });
}

/** What libsodium calls `crypto_box_beforenm`. */
function boxKey(privateKey: Uint8Array, publicKey: Uint8Array): Uint8Array {
  const key = new Uint8Array(KEY_LENGTH);
  let shared: Uint8Array;
  try {
    shared = x25519.getSharedSecret(privateKey, publicKey);
  } catch {
    throw new WeakKeyError();
  }
  hsalsa(u32(utf8("expand 32-byte k")), u32(shared), new Uint32Array(4), u32(key));
  return key;
}
