import type { Authenticator, Credential, Refusal } from "../client/contracts/credential.js";
import { serverTime } from "../errors/limit-headers.js";
import { toBase64Url, utf8 } from "../support/bytes.js";
import { badKey } from "./private-key.js";

const RS256 = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
/** GitHub allows ten minutes. Starting them one minute back absorbs a clock that is a little fast. */
const BACKDATE_SECONDS = 60;
const LIFE_SECONDS = 600;
const REUSE = 5 * 60_000;
/** Clocks that differ by less than this do not explain a refusal. */
const SKEW_TOLERANCE = 30_000;

/** An app's name in a JWT, and its key. */
export class AppKey {
  readonly issuer: string | number;
  readonly #pkcs8: Uint8Array<ArrayBuffer>;
  #imported: Promise<CryptoKey> | undefined;

  constructor(issuer: string | number, pkcs8: Uint8Array<ArrayBuffer>) {
    this.issuer = issuer;
    this.#pkcs8 = pkcs8;
  }

  async sign(now: number): Promise<string> {
    this.#imported ??= crypto.subtle.importKey("pkcs8", this.#pkcs8, RS256, false, ["sign"]).catch(() => {
      throw badKey("damaged");
    });
    const iat = Math.floor(now / 1000) - BACKDATE_SECONDS;
    const content = [
      { alg: "RS256", typ: "JWT" },
      { iat, exp: iat + LIFE_SECONDS, iss: this.issuer },
    ]
      .map((part) => toBase64Url(utf8(JSON.stringify(part))))
      .join(".");
    const signature = await crypto.subtle.sign(RS256, await this.#imported, utf8(content));
    return `${content}.${toBase64Url(new Uint8Array(signature))}`;
  }
}

interface JwtCredential extends Credential {
  /** The skew that it was signed with. */
  skew: number;
}

/** Signs in as the app itself, on one server's clock. */
export class AppJwt implements Authenticator {
  readonly type = "app";
  readonly #key: AppKey;
  /** The server's time less ours. */
  #skew = 0;
  #current: { signedAt: number; credential: Promise<JwtCredential> } | undefined;

  constructor(key: AppKey) {
    this.#key = key;
  }

  /** The server's time, as far as it is known. */
  now(): number {
    return Date.now() + this.#skew;
  }

  authorize(): Promise<Credential> {
    if (this.#current === undefined || Math.abs(Date.now() - this.#current.signedAt) > REUSE) {
      this.#current = { signedAt: Date.now(), credential: this.#sign() };
    }
    return this.#current.credential;
  }

  recover({ credential, error, count }: Refusal): number | undefined {
    const skew = serverTime(error.headers, this.now()) - Date.now();
    if (Math.abs(skew - this.#skew) > SKEW_TOLERANCE) {
      this.#skew = skew;
      this.#current = undefined;
    }
    // Of calls refused together, the first corrects the clock and all go again.
    return (credential as JwtCredential).skew !== this.#skew && count <= 2 ? 0 : undefined;
  }

  async #sign(): Promise<JwtCredential> {
    const skew = this.#skew;
    return { authorization: `Bearer ${await this.#key.sign(this.now())}`, identity: `app:${this.#key.issuer}`, skew };
  }
}
