// What GitHub charges for one attempt.
import { ConnectionError, RateLimitError, SecondaryRateLimitError } from "../../errors/index.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Attempt, AttemptOutcome, Charge } from "../contracts/attempt.js";
import { neverConnected } from "../transport/failure.js";

const FREE: Charge = { paid: 0, unsure: 0 };

/** Within a JSON string the quotes would be escaped, so this finds only the field itself. */
const REPORTED_COST = /"rateLimit": ?\{[^{}]*"cost": ?(\d+)/;

export function asksForQuota({ operation }: ApiRequest): boolean {
  return operation.route === "GET /rate_limit";
}

/** What a request is expected to cost. */
export function priceOf(request: ApiRequest): number {
  return asksForQuota(request) || request.foreign ? 0 : (request.operation.points ?? 1);
}

export function chargeFor({ request, headers }: Attempt, { reply, quota, error }: AttemptOutcome): Charge {
  const price = priceOf(request);
  if (price === 0 || (error instanceof ConnectionError && neverConnected(error))) return FREE;
  // A gateway's error has no quota headers, whether or not the request got past it.
  const isLost = reply === undefined || (quota === undefined && reply.status >= 500);
  if (isLost || error instanceof SecondaryRateLimitError) return { paid: 0, unsure: price };
  if (quota === undefined || error instanceof RateLimitError) return FREE;

  // A redirect within the API, as from a repository's old name, is a request of its own.
  const unsure = !reply.foreign && reply.rawUrl !== request.url ? 1 : 0;
  if (reply.status === 304 && headers.authorization) return { paid: 0, unsure };
  if (quota.resource !== "graphql") return { paid: price, unsure };
  // The query was refused, or did not run to its end.
  if (!reply.text.includes('"data"')) return { paid: 1, unsure: price - 1 };
  const reported = REPORTED_COST.exec(reply.text)?.[1];
  return { paid: reported === undefined ? price : Number(reported), unsure };
}
