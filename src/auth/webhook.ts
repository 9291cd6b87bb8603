import { invalid } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";
import { builtin } from "../support/builtins.js";
import { toBytes, utf8 } from "../support/bytes.js";

const HMAC = { name: "HMAC", hash: "SHA-256" };

/**
 * Whether a webhook delivery was signed with `secret`. Be sure to await it: a promise is always truthy.
 *
 * @param secret The webhook's secret, or both the old and the new while it is being changed.
 * @param rawBody The body as it arrived, before any parsing.
 * @param signature The `X-Hub-Signature-256` header. A missing or malformed one gives `false`.
 */
export async function verifyWebhook(
  secret: string | readonly string[],
  rawBody: string | Uint8Array | ArrayBuffer,
  signature: string | readonly string[] | null | undefined,
): Promise<boolean> {
  const isSigned = signatureChecker(secret);
  const body = toBytes(rawBody);
  if (body === undefined) {
    throw new ArgumentError(
      "rawBody",
      '"rawBody" must be the text or bytes that arrived. Parsed JSON cannot be verified.',
    );
  }
  return isSigned([body], signature);
}

/** @internal Refuses a bad `secret` at once, and gives the check of a body that came in `chunks`. */
export function signatureChecker(
  secret: string | readonly string[],
): (chunks: Uint8Array[], signature: unknown) => Promise<boolean> {
  const secrets = [secret].flat();
  if (secrets.length === 0 || secrets.some((text) => typeof text !== "string" || text === "")) {
    throw invalid("secret", "the webhook's secret", secret);
  }
  const keys = secrets.map(utf8);
  const node = builtin("node:crypto");

  return async (chunks, signature) => {
    const hex = /^sha256=([\da-f]{64})$/i.exec(String(signature).trim())?.[1];
    if (hex === undefined) return false;
    // Node's own HMAC spares WebCrypto's two trips to the thread pool.
    if (node) {
      return keys.some((key) => {
        const hmac = node.createHmac("sha256", key);
        for (const chunk of chunks) hmac.update(chunk);
        return isEqualInConstantTime(hmac.digest("hex"), hex.toLowerCase());
      });
    }
    const expected = Uint8Array.from(hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
    const body = await new Blob(chunks as Uint8Array<ArrayBuffer>[]).arrayBuffer();
    for (const key of keys) {
      const imported = await crypto.subtle.importKey("raw", key, HMAC, false, ["verify"]);
      // WebCrypto compares in constant time.
      if (await crypto.subtle.verify(HMAC, imported, expected, body)) return true;
    }
    return false;
  };
}

/** For two texts of one length. `timingSafeEqual` would need two buffers, which cost more to make than the HMAC's key. */
function isEqualInConstantTime(first: string, second: string): boolean {
  let difference = 0;
  for (let index = 0; index < first.length; index++) difference |= first.charCodeAt(index) ^ second.charCodeAt(index);
  return difference === 0;
}
