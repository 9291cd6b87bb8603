import { abridge, oneLine } from "../support/text.js";
import { isRecord } from "../support/values.js";
import { forbiddenClass } from "./classify.js";
import type { ErrorBody } from "./error-body.js";
import type { FieldError } from "./http-errors.js";

const MOST_FIELD_ERRORS = 20;

/** `hubwright deploy` puts its own flag in place of this. */
export const IN_REQUIRED_CONTEXTS = "in required_contexts ([] skips them all)";

/** Each field error as a clause, such as `Issue.title: missing_field`. */
export function describeFieldErrors(errors: FieldError[]): string {
  const clauses = errors.map((error) => {
    const where = [error.resource, error.field].filter(Boolean).join(".");
    const what = [error.code === "custom" ? undefined : error.code, error.message];
    return oneLine([where, ...what].filter(Boolean).join(": "));
  });
  return abridge(clauses.filter(Boolean), MOST_FIELD_ERRORS).join("; ");
}

/** What the advice on a failure is drawn from, beside its body. */
export interface Circumstances {
  url: string;
  status: number;
  headers: Headers;
  /** Whether the request went without credentials. */
  anonymous: boolean;
  /** Whether the reply came from a host that GitHub redirected to. */
  foreign?: boolean;
}

/** The ways out of a failure, as far as the reply shows any. */
export function adviceFor({ url, status, headers, anonymous, foreign }: Circumstances, said: ErrorBody): string[] {
  if (foreign) return ["GitHub redirected to this host, which gets no credentials; a new call gets a new link"];
  if (status === 304) return ["The request carried a condition of yours; without one, the cache answers a 304"];
  if (status === 409) return blockingChecks(said.errors);
  if (status >= 500) return serverAdvice(url, status, headers);
  if (status !== 401 && status !== 403 && status !== 404) return [];
  if (anonymous) return ["No credentials were sent"];
  if (status === 401) {
    return headers.has("x-github-otp")
      ? ["Send the two-factor code in the X-GitHub-OTP header"]
      : ["Check that the credentials are right, and have not expired or been revoked"];
  }
  const sso = /\burl=(\S+)/.exec(headers.get("x-github-sso") ?? "")?.[1];
  if (sso) return [`Authorise the token for single sign-on at ${oneLine(sso)}`];
  // GitHub lists the accepted permissions on every reply, also one that it refuses for another reason.
  if (status === 403) return forbiddenClass(headers, said) ? [] : neededAccess(headers);
  if (!/^(not found)?$/i.test(said.reason)) return [];
  return ["GitHub also answers 404 for what these credentials may not see", ...neededAccess(headers)];
}

function serverAdvice(url: string, status: number, headers: Headers): string[] {
  const id = headers.get("x-github-request-id");
  const isSlowPage = (status === 502 || status === 504) && /[?&]per_page=/.test(url);
  return [
    isSlowPage ? "GitHub gives up on a page after 10 seconds, so a smaller per_page may help" : "",
    id ? `The request's id is ${oneLine(id, 80)}` : "",
  ];
}

function neededAccess(headers: Headers): string[] {
  const permissions = headers.get("x-accepted-github-permissions");
  if (permissions?.includes("permissionless")) return [];
  if (permissions) {
    const choices = oneLine(permissions).replace(/ ?, ?/g, " and ").replace(/ ?; ?/g, ", or ");
    return [`This call needs the permission ${choices}`];
  }
  // Only classic tokens have scopes.
  if (!headers.has("x-oauth-scopes")) return [];
  const accepted = commaList(headers.get("x-accepted-oauth-scopes"));
  const held = commaList(headers.get("x-oauth-scopes"));
  if (accepted.length === 0 || accepted.some((scope) => held.includes(scope))) return [];
  return [oneLine(`This call needs the scope ${accepted.join(" or ")}; the token has ${held.join(", ") || "none"}`)];
}

function blockingChecks(errors: FieldError[]): string[] {
  const contexts = errors.flatMap((error) => (Array.isArray(error.contexts) ? error.contexts : []));
  const blocking = contexts
    .filter(isRecord)
    .filter(({ context, state }) => typeof context === "string" && state !== "success")
    .map(({ context, state }) => `${context} (${typeof state === "string" ? state : "missing"})`);
  if (blocking.length === 0) return [];
  return [
    `These checks block it: ${oneLine(blocking.join(", "))}`,
    `Wait for them, or name the checks that count ${IN_REQUIRED_CONTEXTS}`,
  ];
}

/** The names in a header such as `X-OAuth-Scopes`. */
export function commaList(header: string | null): string[] {
  return (header ?? "").split(/[\s,]+/).filter(Boolean);
}
