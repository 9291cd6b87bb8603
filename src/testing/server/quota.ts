import { checkNames, countOption, invalid, numberOption } from "../../errors/arguments.js";
import type { FakeRateLimit } from "../types.js";

/** What quota needs to know of a credential. */
interface Caller {
  login: string;
  installationId?: number;
}

type Payer = string | number | undefined;

export interface Bucket {
  limit: number;
  used: number;
  remaining: number;
  /** Epoch seconds. */
  reset: number;
}

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const LIMITS: Record<string, { signedIn: number; anonymous: number; window: number }> = {
  core: { signedIn: 5000, anonymous: 60, window: HOUR },
  search: { signedIn: 30, anonymous: 10, window: MINUTE },
  code_search: { signedIn: 10, anonymous: 10, window: MINUTE },
  graphql: { signedIn: 5000, anonymous: 60, window: HOUR },
};

export function resourceOf(path: string): string {
  if (path === "/search/code") return "code_search";
  return path.startsWith("/search/") ? "search" : path === "/graphql" ? "graphql" : "core";
}

/** Each caller's buckets. One runs out only if a test has set it, so that no test waits by accident. */
export class Quota {
  readonly #buckets = new Map<string, Map<Payer, Bucket>>();
  /** What each caller's bucket starts as, where a test has said. */
  readonly #set = new Map<string, Bucket>();

  set(options: FakeRateLimit): void {
    checkNames(options, ["resource", "limit", "remaining", "resetsIn"], "rate limit option");
    const { resource = "core" } = options;
    const usual = Object.hasOwn(LIMITS, resource) ? LIMITS[resource] : undefined;
    if (!usual) throw invalid("resource", `one of ${Object.keys(LIMITS).join(", ")}`, resource);
    const limit = countOption("limit", options.limit, usual.signedIn, 1);
    const remaining = countOption("remaining", options.remaining, limit);
    if (remaining > limit) throw invalid("remaining", `at most the limit, ${limit}`, remaining);
    const reset = resetAfter(numberOption("resetsIn", options.resetsIn, usual.window));
    this.#set.set(resource, { limit, used: limit - remaining, remaining, reset });
    this.#buckets.delete(resource);
  }

  bucket(resource: string, caller: Caller | undefined): Bucket {
    const callers = this.#buckets.get(resource) ?? new Map<Payer, Bucket>();
    this.#buckets.set(resource, callers);
    const set = this.#set.get(resource);
    let bucket = callers.get(payerOf(caller)) ?? (set && { ...set });
    if (!bucket || bucket.reset * 1000 <= Date.now()) {
      const { signedIn, anonymous, window } = LIMITS[resource] as (typeof LIMITS)[string];
      const limit = set?.limit ?? (caller === undefined ? anonymous : signedIn);
      bucket = { limit, used: 0, remaining: limit, reset: resetAfter(window) };
    }
    callers.set(payerOf(caller), bucket);
    return bucket;
  }

  /** Counts a request, unless the bucket is empty. Gives the bucket that it was counted in. */
  spend(resource: string, caller: Caller | undefined): Bucket | undefined {
    if (!this.#set.has(resource) && this.bucket(resource, caller).remaining === 1) {
      this.#buckets.get(resource)?.delete(payerOf(caller));
    }
    const bucket = this.bucket(resource, caller);
    return bucket.remaining > 0 ? count(bucket, 1) : undefined;
  }

  refund(bucket: Bucket): void {
    count(bucket, -1);
  }

  headers(resource: string, caller: Caller | undefined): Record<string, string> {
    const fields = Object.entries({ ...this.bucket(resource, caller), resource });
    return Object.fromEntries(fields.map(([name, value]) => [`x-ratelimit-${name}`, String(value)]));
  }

  all(caller: Caller | undefined): Record<string, Bucket> {
    return Object.fromEntries(Object.keys(LIMITS).map((resource) => [resource, this.bucket(resource, caller)]));
  }
}

/** An app's installations act as one bot, but each has a quota of its own. */
function payerOf(caller: Caller | undefined): Payer {
  return caller?.installationId ?? caller?.login;
}

function count(bucket: Bucket, requests: number): Bucket {
  bucket.used += requests;
  bucket.remaining -= requests;
  return bucket;
}

function resetAfter(duration: number): number {
  return (duration === 0 ? Math.floor : Math.ceil)((Date.now() + duration) / 1000);
}
