import { numberHeader, resetTime, resourceHeader, serverTime } from "../../errors/limit-headers.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Quota, Reply } from "../contracts/reply.js";
import type { RateLimitStatus } from "../contracts/results.js";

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

export function readQuota(headers: Headers, assumedResource: string, now: number): Quota | undefined {
  const limit = numberHeader(headers, "x-ratelimit-limit");
  const remaining = numberHeader(headers, "x-ratelimit-remaining");
  const reset = resetTime(headers);
  // A limit of 0 is nonsense in a reply that was served, and would hold back every later call.
  if (!limit || remaining === undefined || reset === undefined) return undefined;
  return {
    resource: resourceHeader(headers) ?? assumedResource,
    limit,
    remaining,
    used: numberHeader(headers, "x-ratelimit-used") ?? Math.max(0, limit - remaining),
    resetsAt: reset,
    localReset: now + reset - serverTime(headers, now),
  };
}

export function toStatus(
  { resource, limit, remaining, used, resetsAt, localReset }: Quota,
  now: number,
): RateLimitStatus {
  return { resource, limit, remaining, used, resetsAt: new Date(resetsAt), resetsIn: Math.max(0, localReset - now) };
}

/** The last quota seen in each bucket, and which bucket each operation was counted in. */
export class Quotas {
  readonly #latest = new Map<string, Quota>();
  readonly #buckets = new Map<string, string>();

  /** The bucket that a request will be counted in. GitHub's word on that beats the path. */
  bucketOf({ operation }: ApiRequest): string {
    if (operation.host === "graphql") return "graphql";
    return (
      this.#buckets.get(operation.id) ?? BUCKETS_BY_PATH.find(([path]) => path.test(operation.route))?.[1] ?? "core"
    );
  }

  observe(
    request: ApiRequest,
    expected: string,
    { status, apiHeaders: headers }: Reply,
    now: number,
  ): Quota | undefined {
    // A refused credential is counted as anonymous, so these figures are the address's and not its own.
    if (status === 401) return undefined;
    const resource = resourceHeader(headers) ?? expected;
    if (resource !== expected) remember(this.#buckets, request.operation.id, resource);
    const quota = readQuota(headers, resource, now);
    if (quota) remember(this.#latest, resource, quota);
    return quota;
  }

  current(resource: string, now: number): RateLimitStatus | undefined {
    const quota = this.#latest.get(resource);
    return quota && toStatus(quota, now);
  }
}

function remember<T>(map: Map<string, T>, key: string, value: T): void {
  if (map.size < MOST_REMEMBERED || map.has(key)) map.set(key, value);
}
