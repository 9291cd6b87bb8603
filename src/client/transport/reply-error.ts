import { errorFromReply } from "../../errors/from-reply.js";
import type { HttpError } from "../../errors/index.js";
import type { Attempt } from "../contracts/attempt.js";
import type { Reply } from "../contracts/reply.js";
import { redact, redactHeaders } from "../observers/redact.js";

/**
 * The error that a reply amounts to, without the attempt's secrets; `undefined` for a success.
 * A rate limit that names no bucket or no end is taken to have `resource` and `wait`.
 */
export function errorIn(reply: Reply, attempt: Attempt, resource: string, wait: number): HttpError | undefined {
  const { request } = attempt;
  const { url, status, foreign } = reply;
  const isSuccess = status >= 200 && status < 300;
  const limit = isSuccess ? request.operation.limitIn?.(reply.text) : undefined;
  if (isSuccess && !limit) return undefined;
  const secrets = attempt.secrets();
  return errorFromReply({
    method: request.method,
    url,
    status,
    headers: redactHeaders(reply.headers, secrets),
    // A storage host's error repeats the signature that it was sent.
    text: foreign ? "" : reply.text,
    redact: (text) => redact(text, secrets),
    attempts: attempt.number,
    anonymous: attempt.headers.authorization === undefined,
    foreign,
    now: Date.now(),
    assumed: { resource, wait },
    limit,
  });
}
