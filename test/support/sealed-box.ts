// GitHub's side of a secret, played by libsodium itself.
import sodium from "libsodium-wrappers";

await sodium.ready;

export function newSecretKey(key_id = "1") {
  const { publicKey, privateKey } = sodium.crypto_box_keypair();
  return {
    /** As GitHub's API gives it. */
    public: { key_id, key: Buffer.from(publicKey).toString("base64") },
    /** Throws unless `sealed` is standard base64 of a box for this key. */
    open: (sealed: string) =>
      Buffer.from(
        sodium.crypto_box_seal_open(sodium.from_base64(sealed, sodium.base64_variants.ORIGINAL), publicKey, privateKey),
      ),
  };
}
