import { invalid } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";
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
  const secrets = [secret].flat();
  if (secrets.length === 0 || secrets.some((text) => typeof text !== "string" || text === "")) {
    throw invalid("secret", "the webhook's secret", secret);
  }
  const body = toBytes(rawBody);
  if (body === undefined) {
    throw new ArgumentError(
      "rawBody",
      '"rawBody" must be the text or bytes that arrived. Parsed JSON cannot be verified.',
    );
  }
  const hex = /^sha256=([\da-f]{64})$/i.exec(String(signature).trim())?.[1];
  if (hex === undefined) return false;
  const expected = Uint8Array.from(hex.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
  for (const text of secrets) {
    const key = await crypto.subtle.importKey("raw", utf8(text), HMAC, false, ["verify"]);
    // WebCrypto compares in constant time.
    if (await crypto.subtle.verify(HMAC, key, expected, body)) return true;
  }
  return false;
}
