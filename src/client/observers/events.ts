// What the hooks and the logger are told about each step of a call.
import type { GitHubError, ValidationIssue } from "../../errors/index.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Attempt } from "../contracts/attempt.js";
import type { CallEvent, RateLimitEvent } from "../contracts/hooks.js";
import type { Reply } from "../contracts/reply.js";
import { redact, redactHeaders } from "./redact.js";
import { describeRequest, type Reporter } from "./reporter.js";

export function reportRequest(reporter: Reporter, { request, number, headers, secrets }: Attempt): void {
  reporter.emit("onRequest", request, () => ({
    attempt: number,
    headers: redactHeaders(Object.entries(headers), secrets()),
  }));
}

export function reportResponse(reporter: Reporter, attempt: Attempt, reply: Reply, duration: number): void {
  const { request, number, secrets } = attempt;
  const { status, headers, apiHeaders } = reply;
  reporter.emit("onResponse", request, () => ({
    attempt: number,
    status,
    duration,
    headers: redactHeaders(headers, secrets()),
  }));
  reporter.log("debug", () => `${describeRequest(request)} answered ${status} in ${duration} ms`);
  if (apiHeaders.has("deprecation") || apiHeaders.has("sunset")) reportDeprecation(reporter, attempt, apiHeaders);
}

function reportDeprecation(reporter: Reporter, { request, headers, secrets }: Attempt, replyHeaders: Headers): void {
  const { id } = request.operation;
  if (!reporter.isNew(`deprecation ${id}`)) return;
  const [deprecation, sunset] = ["deprecation", "sunset"].map((name) => {
    const value = replyHeaders.get(name);
    return value === null ? undefined : redact(value, secrets());
  });
  reporter.emit("onDeprecation", request, () => ({ deprecation, sunset }));
  // The same headers announce the end of an operation and the end of an API version.
  const version = headers["x-github-api-version"];
  const subject = version ? `${id} in API version ${version}` : id;
  reporter.log("warn", () => `${subject} is deprecated${sunset ? `, and ends on ${sunset}` : ""}`);
}

/** Tells of a limit that holds up a call, or ends it. */
export function reportRateLimit(
  reporter: Reporter,
  request: ApiRequest,
  limit: Omit<RateLimitEvent, keyof CallEvent>,
): void {
  reporter.emit("onRateLimit", request, () => limit);
  reporter.log("warn", () => {
    const outcome = limit.willWait ? `waiting ${Math.ceil(limit.retryAfter)} ms` : "giving up";
    return `${describeRequest(request)} met the ${limit.secondary ? "secondary" : limit.resource} rate limit; ${outcome}`;
  });
}

export function reportRetry(
  reporter: Reporter,
  request: ApiRequest,
  error: GitHubError,
  attempt: number,
  delay: number,
): void {
  reporter.emit("onRetry", request, () => ({ error, attempt, delay }));
  reporter.log("info", () => `trying again in ${Math.ceil(delay)} ms: ${error.message}`);
}

export function reportDrift(reporter: Reporter, request: ApiRequest, issue: ValidationIssue): void {
  const { id } = request.operation;
  reporter.emit("onDrift", request, () => issue);
  if (reporter.logs("info") && reporter.isNew(`drift ${id} ${issue.path.replace(/\[\d+\]/g, "")} ${issue.kind}`)) {
    reporter.log("info", () => `the reply to ${id} differs from its type: ${issue.path} ${issue.message}`);
  }
}
