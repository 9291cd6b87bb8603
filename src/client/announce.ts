// What the hooks and the logger are told about each step of a call.
import type { GitHubError, ValidationIssue } from "../errors/index.js";
import { redact, redactHeaders } from "./redact.js";
import { describeRequest, type Reporter } from "./reporter.js";
import type { ApiRequest } from "./request/api-request.js";
import type { HeaderMap } from "./request/headers.js";
import type { Reply } from "./transport/exchange.js";

export function announceRequest(
  reporter: Reporter,
  request: ApiRequest,
  attempt: number,
  headers: HeaderMap,
  secrets: () => string[],
): void {
  reporter.emit("onRequest", request, () => ({ attempt, headers: redactHeaders(Object.entries(headers), secrets()) }));
}

export function announceResponse(
  reporter: Reporter,
  request: ApiRequest,
  attempt: number,
  reply: Reply,
  duration: number,
  secrets: () => string[],
): void {
  const { status, headers, apiHeaders } = reply;
  reporter.emit("onResponse", request, () => ({
    attempt,
    status,
    duration,
    headers: redactHeaders(headers, secrets()),
  }));
  reporter.log("debug", () => `${describeRequest(request)} answered ${status} in ${duration} ms`);

  const [deprecation, sunset] = ["deprecation", "sunset"].map((name) => {
    const value = apiHeaders.get(name);
    return value === null ? undefined : redact(value, secrets());
  });
  if ((deprecation ?? sunset) === undefined || !reporter.isNew(`deprecation ${request.operation.id}`)) return;
  reporter.emit("onDeprecation", request, () => ({ deprecation, sunset }));
  reporter.log("warn", () => `${request.operation.id} is deprecated${sunset ? `, and ends on ${sunset}` : ""}`);
}

export function announceRetry(
  reporter: Reporter,
  request: ApiRequest,
  error: GitHubError,
  attempt: number,
  delay: number,
): void {
  reporter.emit("onRetry", request, () => ({ error, attempt, delay }));
  reporter.log("info", () => `trying again in ${Math.ceil(delay)} ms: ${error.message}`);
}

export function announceDrift(reporter: Reporter, request: ApiRequest, issue: ValidationIssue): void {
  const { id } = request.operation;
  reporter.emit("onDrift", request, () => issue);
  if (reporter.isNew(`drift ${id} ${issue.path.replace(/\[\d+\]/g, "")} ${issue.kind}`)) {
    reporter.log("info", () => `the reply to ${id} differs from its type: ${issue.path} ${issue.message}`);
  }
}
