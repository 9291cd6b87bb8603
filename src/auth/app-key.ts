import { checkFunction, kindOf } from "../errors/arguments.js";
import { ArgumentError, GitHubError } from "../errors/index.js";
import { toBytes } from "../support/bytes.js";
import { ignore, startTimeout } from "../support/wait.js";
import type { AppSignerOptions } from "./app-options.js";
import { oneOf } from "./fields.js";
import { badKey, readPrivateKey } from "./private-key.js";

/** The issuer of an app's JWTs, and the function that signs them. */
export interface AppKey {
  issuer: string | number;
  sign(bytes: Uint8Array<ArrayBuffer>): Promise<Uint8Array>;
}

type Sign = AppSignerOptions["sign"];

const RS256 = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
/** All of an app's calls may wait for one signature, so a signer that hangs must not hold them for ever. */
const SIGN_TIMEOUT = 30_000;

export function readSigner(options: { privateKey?: unknown; sign?: Sign }): AppKey["sign"] {
  oneOf(options, ["privateKey", "sign"]);
  checkFunction("sign", options.sign);
  return options.sign ? externalSigner(options.sign) : localSigner(readPrivateKey(options.privateKey));
}

function localSigner(pkcs8: Uint8Array<ArrayBuffer>): AppKey["sign"] {
  let imported: Promise<CryptoKey> | undefined;
  return async (bytes) => {
    imported ??= crypto.subtle.importKey("pkcs8", pkcs8, RS256, false, ["sign"]).catch(() => {
      throw badKey("damaged");
    });
    return new Uint8Array(await crypto.subtle.sign(RS256, await imported, bytes));
  };
}

function externalSigner(sign: Sign): AppKey["sign"] {
  return async (bytes) => {
    let stopTimer = ignore;
    const timeout = new Promise((_, reject) => {
      stopTimer = startTimeout(SIGN_TIMEOUT, () =>
        reject(new GitHubError(`"sign" gave no answer in ${SIGN_TIMEOUT} ms.`)),
      );
    });
    try {
      const result = await Promise.race([sign(bytes), timeout]);
      // Text could be base64 or hex, and GitHub would refuse a wrong guess without saying why.
      const signature = typeof result === "string" ? undefined : toBytes(result);
      if (!signature?.length)
        throw new ArgumentError(
          "sign",
          `"sign" must give the signature's bytes, but gave ${signature ? "none" : kindOf(result)}.`,
        );
      return signature;
    } finally {
      stopTimer();
    }
  };
}
