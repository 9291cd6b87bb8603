// Keys pass through secret stores, shells and editors, which mangle all but their base64. So the
// base64 is picked out, and what kind of key it holds is read from its DER.

import { invalid } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";
import { fromBinary, toBinary, toBytes } from "../support/bytes.js";

const SEQUENCE = "\x30";
const INTEGER = "\x02";
const BIT_STRING = "\x03";
const OCTET_STRING = "\x04";
/** The algorithm `rsaEncryption`, as the content of its sequence. */
const RSA = "\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01\x05\x00";

const PEM_BLOCK = /BEGIN([A-Z\s]+)-{4,5}([\s\S]*?)-{4,5}\s*END/g;

const PROBLEMS = {
  public: "is a public key or a certificate. Use the .pem file from the app's settings, under Private keys",
  encrypted: "is encrypted. Decrypt it first: openssl pkey -in encrypted.pem -out app.pem",
  ssh: "is an SSH key. Use the .pem file from the app's settings, under Private keys",
  notRsa: "is not an RSA key, the only kind that a GitHub App has",
  path: "looks like the name of a file. Pass the file's content",
  damaged: "is cut short or damaged. In a .env file or a shell, put it in quotes or encode it as base64",
  unknown: "is not a PEM private key. It is the .pem file from the app's settings, not a secret or a fingerprint",
};

/** The error shows nothing of the key. */
export function badKey(problem: keyof typeof PROBLEMS): ArgumentError {
  return new ArgumentError("privateKey", `"privateKey" ${PROBLEMS[problem]}.`);
}

/** An RSA private key in any stored form, as the PKCS#8 that WebCrypto imports. */
export function readPrivateKey(value: unknown): Uint8Array<ArrayBuffer> {
  const bytes = typeof value === "string" ? undefined : toBytes(value);
  const stored = bytes ? toBinary(bytes) : value;
  if (typeof stored !== "string" || stored === "") throw invalid("privateKey", "the content of a .pem file", stored);
  return fromBinary(toPkcs8(findDer(stored)));
}

/** Bytes are held in strings here, a character for each. */
function findDer(stored: string): string {
  if (stored.startsWith(`${SEQUENCE}\x82`)) return stored;
  // Dropping NUL and all that is not ASCII undoes UTF-16, byte-order marks and curly quotes at once.
  const text = stored
    .replace(/[^\t\n\r -~]/g, "")
    .replace(/\\+[nrt]/g, "\n")
    .replace(/\\+(?=[\s/"'])/g, "");
  if (/-BEGIN\s/.test(text)) return derInPem(text);
  const bare = text.replace(/["'`]/g, "").trim();
  if (/^(ssh|ecdsa)-/.test(bare)) throw badKey("ssh");
  if (/\.(pem|key)$/i.test(bare)) throw badKey("path");
  const decoded = tryBase64(bare);
  if (!decoded) throw badKey("unknown");
  return findDer(decoded);
}

function derInPem(text: string): string {
  const blocks = Array.from(text.matchAll(PEM_BLOCK), ([, label = "", body = ""]) => ({ label, body }));
  const key = blocks.find(({ label }) => label.includes("PRIVATE"));
  if (key === undefined) throw badKey(blocks.length > 0 ? "public" : "damaged");
  if (key.label.includes("ENCRYPTED") || key.body.includes(",ENCRYPTED")) throw badKey("encrypted");
  if (key.label.includes("OPENSSH")) throw badKey("ssh");
  const der = tryBase64(key.body);
  if (!der) throw badKey("damaged");
  return der;
}

function tryBase64(text: string): string | undefined {
  try {
    return atob(text.replace(/["']/g, ""));
  } catch {
    return undefined;
  }
}

function toPkcs8(der: string): string {
  const [whole] = elements(der);
  const fields = whole?.tag === SEQUENCE ? elements(whole.content) : [];
  const shape = fields.map(({ tag }) => tag).join("");
  if (shape === INTEGER.repeat(9)) {
    const pkcs1 = element(SEQUENCE, whole?.content as string);
    return element(SEQUENCE, element(INTEGER, "\0") + element(SEQUENCE, RSA) + element(OCTET_STRING, pkcs1));
  }
  if (shape.startsWith(INTEGER + SEQUENCE + OCTET_STRING) && fields[1]?.content === RSA) return der;
  if (shape === SEQUENCE + OCTET_STRING) throw badKey("encrypted");
  if (shape.endsWith(SEQUENCE + BIT_STRING) || shape === INTEGER + INTEGER) throw badKey("public");
  throw badKey(shape.startsWith(INTEGER) ? "notRsa" : "damaged");
}

/** The DER elements that lie side by side in `der`. */
function elements(der: string): { tag: string; content: string }[] {
  const found = [];
  for (let at = 0; at < der.length; ) {
    const tag = der.charAt(at++);
    let length = der.charCodeAt(at++);
    if (length > 0x7f) {
      const digits = fromBinary(der.slice(at, at + length - 0x80));
      at += length - 0x80;
      length = digits.reduce((sum, digit) => sum * 256 + digit, 0);
    }
    if (!(at + length <= der.length)) throw badKey("damaged");
    found.push({ tag, content: der.slice(at, at + length) });
    at += length;
  }
  return found;
}

function element(tag: string, content: string): string {
  const { length } = content;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return tag + String.fromCharCode(...size) + content;
}
