import { numberHeader, resetTime, resourceHeader, serverTime } from "../../errors/limit-headers.js";
import { isRecord } from "../../support/values.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Attempt, AttemptOutcome, Charge } from "../contracts/attempt.js";
import type { Quota, Reply } from "../contracts/reply.js";
import type { RateLimitStatus, RateLimitUsage } from "../contracts/results.js";
import { Bucket } from "./bucket.js";
import { asksForQuota, chargeFor } from "./charge.js";
import { mergeQuotas, OperationCounts } from "./usage.js";

/** The routes that are not counted in `core`. A wrong guess costs one request, whose reply corrects it. */
const BUCKETS_BY_PATH: [RegExp, string][] = [
  [/ \/search\/code\b/, "code_search"],
  [/ \/search\//, "search"],
  [/ \/graphql$/, "graphql"],
  [/ \/app-manifests\//, "integration_manifest"],
  [/\/dependency-graph\/snapshots\b/, "dependency_snapshots"],
  [/\/dependency-graph\/sbom\b/, "dependency_sbom"],
  [/\/actions\/runners\/(registration-token|generate-jitconfig)\b/, "actions_runner_registration"],
  [/^POST .*\/code-scanning\/sarifs\b/, "code_scanning_upload"],
  [/\/code-scanning\/alerts\/[^/]+\/autofix\b/, "code_scanning_autofix"],
  [/ \/enterprises\/[^/]+\/audit-log\/stream/, "audit_log_streaming"],
  [/ \/(orgs|organizations|enterprises)\/[^/]+\/audit-log\b/, "audit_log"],
  [/\/copilot\/usage-records\b/, "copilot_usage_records"],
  [/ \/scim\//, "scim"],
];

/** Bounds what a server that invents bucket names can make us remember. */
const MOST_REMEMBERED = 200;

/** The credentials whose buckets are kept. The one that has been idle longest is forgotten first. */
const MOST_CREDENTIALS = 10_000;

/** The figure that came with each error, for the errors that are answers, such as a check's 404. */
export const quotaOfError = /* @__PURE__ */ new WeakMap<Error, Quota | undefined>();

/** A bucket as `GET /rate_limit` and the headers give it, with `reset` in milliseconds. */
type Counts = Record<"limit" | "remaining" | "used" | "reset", unknown>;

function toQuota(
  { limit, remaining, used, reset }: Counts,
  resource: string,
  installationId: number | undefined,
  headers: Headers,
): Quota | undefined {
  // A limit of 0 is nonsense in a reply that was served, and would hold back every later call.
  if (typeof limit !== "number" || !limit || typeof remaining !== "number" || typeof reset !== "number")
    return undefined;
  const now = Date.now();
  const seenAt = serverTime(headers, now);
  return {
    resource,
    installationId,
    limit,
    remaining,
    used: typeof used === "number" ? used : Math.max(0, limit - remaining),
    seenAt,
    resetsAt: reset,
    localReset: now + reset - seenAt,
  };
}

/** What a reply's headers say of its bucket, which is the `expected` one unless they name another. */
export function readQuota(
  { foreign, operation }: ApiRequest,
  { status, apiHeaders: headers }: Reply,
  expected: Bucket,
): Quota | undefined {
  // A refused credential is counted as anonymous, so these figures are the address's and not its own.
  if (foreign || operation.anonymous || status === 401) return undefined;
  const counts = {
    limit: numberHeader(headers, "x-ratelimit-limit"),
    remaining: numberHeader(headers, "x-ratelimit-remaining"),
    used: numberHeader(headers, "x-ratelimit-used"),
    reset: resetTime(headers),
  };
  return toQuota(counts, resourceHeader(headers) ?? expected.resource, expected.installationId, headers);
}

/** The figures in the body of a reply to `GET /rate_limit`. */
function quotasIn({ text, apiHeaders }: Reply, installationId: number | undefined): Quota[] {
  try {
    return Object.entries(JSON.parse(text).resources).flatMap(([resource, counts]) => {
      if (!isRecord(counts) || typeof counts.reset !== "number") return [];
      return toQuota({ ...(counts as Counts), reset: counts.reset * 1000 }, resource, installationId, apiHeaders) ?? [];
    });
  } catch {
    return [];
  }
}

export function toStatus(
  { resource, installationId, limit, remaining, used, resetsAt, localReset }: Quota,
  now: number,
): RateLimitStatus {
  const resetsIn = Math.max(0, localReset - now);
  const status = { resource, limit, remaining, used, resetsAt: new Date(resetsAt), resetsIn };
  return installationId === undefined ? status : { ...status, installationId };
}

/** The bucket that a request is counted in, and what was known of it when the request was sent. */
interface Booking {
  /** Stands for its credential. */
  key: string;
  bucket: Bucket;
  known: Quota | undefined;
}

/** Each credential's buckets, and what each operation has spent of them. */
export class Quotas {
  readonly #credentials = new Map<string, Map<string, Bucket>>();
  /** Of each name, the bucket that was heard of last. */
  readonly #latest = new Map<string, Bucket>();
  /** The bucket that GitHub counted an operation in, where its path suggests another. */
  readonly #resources = new Map<string, string>();
  readonly #operations = new OperationCounts();
  #lastKey = "";

  /** The bucket that a request of the credential `key` will be counted in: the one GitHub last named, or its path's. */
  bucketOf({ operation }: ApiRequest, key: string, installationId: number | undefined): Bucket {
    const resource =
      operation.host === "graphql"
        ? "graphql"
        : (this.#resources.get(operation.id) ?? BUCKETS_BY_PATH.find(([path]) => path.test(operation.route))?.[1]);
    return this.#bucket(key, resource ?? "core", installationId);
  }

  /** Counts an attempt, however it ended, and gives what it cost. */
  record(attempt: Attempt, outcome: AttemptOutcome, { key, bucket: expected, known }: Booking): Charge {
    const { request } = attempt;
    const { reply, quota, error } = outcome;
    const charge = chargeFor(attempt, outcome);
    if (request.foreign) return charge;
    const { installationId } = expected;
    const named = reply?.status === 401 ? undefined : reply && resourceHeader(reply.apiHeaders);
    const bucket = named && named !== expected.resource ? this.#bucket(key, named, installationId) : expected;
    if (bucket !== expected) remember(this.#resources, request.operation.id, bucket.resource);

    if (reply && asksForQuota(request)) {
      for (const figure of [...quotasIn(reply, installationId), ...(quota ? [quota] : [])]) {
        const informed = this.#bucket(key, figure.resource, installationId);
        informed.inform(figure);
        remember(this.#latest, figure.resource, informed);
      }
    } else if (quota) {
      bucket.observe(quota, charge.paid, known);
      remember(this.#latest, bucket.resource, bucket);
    }
    bucket.doubt(charge.unsure);
    this.#operations.count(request.operation.id, bucket, reply?.status === 304, charge.paid);
    if (error) quotaOfError.set(error, quota);
    return charge;
  }

  current(resource: string): RateLimitStatus | undefined {
    const figure = this.#latest.get(resource)?.figure;
    return figure && toStatus(figure, Date.now());
  }

  usage(): RateLimitUsage {
    const now = Date.now();
    const quotas = [...this.#credentials.values()]
      .flatMap((buckets) => [...buckets.values()])
      .flatMap(({ figure, spending }) => (figure ? { ...toStatus(figure, now), ...spending } : []));
    return { operations: this.#operations.rows, quotas: mergeQuotas(quotas) };
  }

  #bucket(key: string, resource: string, installationId: number | undefined): Bucket {
    const buckets = this.#credentials.get(key) ?? new Map<string, Bucket>();
    if (key !== this.#lastKey) {
      this.#lastKey = key;
      this.#credentials.delete(key);
      this.#credentials.set(key, buckets);
      if (this.#credentials.size > MOST_CREDENTIALS)
        this.#credentials.delete(this.#credentials.keys().next().value as string);
    }
    return buckets.get(resource) ?? remember(buckets, resource, new Bucket(resource, installationId));
  }
}

function remember<T>(map: Map<string, T>, key: string, value: T): T {
  if (map.size < MOST_REMEMBERED || map.has(key)) map.set(key, value);
  return value;
}
