import { oneLine, sentence } from "../support/text.js";
import { adviceFor, type Circumstances, describeFieldErrors } from "./advice.js";
import { errorClass, limitKind } from "./classify.js";
import { readErrorBody } from "./error-body.js";
import { type HttpError, RateLimitError, SecondaryRateLimitError } from "./http-errors.js";
import { resourceHeader, retryAfter, serverTime, untilReset } from "./limit-headers.js";

/** A reply that is not a success. Its `url` and `headers` are already safe to show. */
interface FailedReply extends Circumstances {
  method: string;
  text: string;
  /** Takes the secrets out of a piece of the body. */
  redact?: (text: string) => string;
  attempts: number;
  /** The local time, for a reply that has no `Date`. */
  now: number;
  /** The bucket and the wait to assume if this is a rate limit that names neither. */
  assumed: { resource: string; wait: number };
  /** Set where the caller knows of a rate limit that the status does not show, as in GraphQL. */
  limit?: "primary" | "secondary" | undefined;
}

/** A reset in this very second may not have reached every one of GitHub's servers. */
const SHORTEST_RESET_WAIT = 1000;

export function errorFromReply(reply: FailedReply): HttpError {
  const { method, url, status, headers, attempts, now } = reply;
  const said = readErrorBody(reply.text, reply.redact);
  const { body, errors, documentationUrl } = said;
  const details = { method, url, status, headers, attempts, body, errors, documentationUrl };
  const explain = (advice: string[]): string => {
    const tries = attempts > 1 ? ` after ${attempts} attempts` : "";
    const reason = said.reason ? `: ${oneLine(said.reason)}` : "";
    const opening = `${method} ${url} failed with ${status}${tries}${reason}`;
    return [opening, describeFieldErrors(errors), ...advice].filter(Boolean).map(sentence).join(" ");
  };

  const limit = reply.limit ?? limitKind(status, headers, said);
  if (limit === undefined) {
    const Class = errorClass(status, headers, said);
    return new Class(explain(adviceFor(reply, said)), details);
  }

  const resource = resourceHeader(headers) ?? reply.assumed.resource;
  // A GraphQL query can cost more points than are left, so it is refused before the count reaches 0.
  const isSpent = headers.get("x-ratelimit-remaining") === "0" || (limit === "primary" && resource === "graphql");
  const reset = isSpent ? untilReset(headers, now) : undefined;
  const wait =
    retryAfter(headers, now) ?? (reset === undefined ? reply.assumed.wait : Math.max(reset, SHORTEST_RESET_WAIT));
  const resetsAt = new Date(serverTime(headers, now) + wait);
  const advice = [describeLimit(limit === "secondary", resource, resetsAt, wait)];
  if (reply.anonymous) advice.push("No credentials were sent; a token has a far higher limit");
  const Class = limit === "secondary" ? SecondaryRateLimitError : RateLimitError;
  return new Class(explain(advice), { ...details, resource, resetsAt, retryAfter: wait });
}

/** Says which limit is in force, and until when. */
export function describeLimit(secondary: boolean, resource: string, resetsAt: Date, wait: number): string {
  const seconds = Math.ceil(wait / 1000);
  const span = seconds > 120 ? `${Math.ceil(seconds / 60)} minutes` : `${seconds} s`;
  return `The ${secondary ? "secondary" : resource} rate limit resets at ${resetsAt.toISOString()}, in ${span}`;
}
