import type { Authenticator, Credential, Refusal } from "../client/contracts/credential.js";
import { serverTime } from "../errors/limit-headers.js";
import { toBase64Url, utf8 } from "../support/bytes.js";
import type { AppKey } from "./app-key.js";

/** GitHub allows ten minutes. Starting them one minute back absorbs a clock that is a little fast. */
const BACKDATE_SECONDS = 60;
const LIFE_SECONDS = 600;
const REUSE = 5 * 60_000;
/** Clocks that differ by less than this do not explain a refusal. */
const SKEW_TOLERANCE = 30_000;

async function signJwt({ issuer, sign }: AppKey, now: number): Promise<string> {
  const iat = Math.floor(now / 1000) - BACKDATE_SECONDS;
  const content = [
    { alg: "RS256", typ: "JWT" },
    { iat, exp: iat + LIFE_SECONDS, iss: issuer },
  ]
    .map((part) => toBase64Url(utf8(JSON.stringify(part))))
    .join(".");
  return `${content}.${toBase64Url(await sign(utf8(content)))}`;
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
      const current = { signedAt: Date.now(), credential: this.#sign() };
      this.#current = current;
      // A signer that has failed is asked again by the next call.
      current.credential.catch(() => {
        if (this.#current === current) this.#current = undefined;
      });
    }
    return this.#current.credential;
  }

  recover({ credential, error, count }: Refusal): number | undefined {
    const skew = serverTime(error.headers, this.now()) - Date.now();
    if (Math.abs(skew - this.#skew) > SKEW_TOLERANCE) {
      this.#skew = skew;
      this.#current = undefined;
    }
    // When several calls are refused together, the first corrects the clock, and all of them are sent again.
    return (credential as JwtCredential).skew !== this.#skew && count <= 2 ? 0 : undefined;
  }

  async #sign(): Promise<JwtCredential> {
    const skew = this.#skew;
    return {
      authorization: `Bearer ${await signJwt(this.#key, this.now())}`,
      identity: `app:${this.#key.issuer}`,
      skew,
    };
  }
}
