import type { ErrorBody } from "./error-body.js";
import * as http from "./http-errors.js";

type PlainClass = typeof http.HttpError;

const BY_STATUS: Record<number, PlainClass> = {
  400: http.BadRequestError,
  401: http.UnauthorizedError,
  403: http.ForbiddenError,
  404: http.NotFoundError,
  405: http.MethodNotAllowedError,
  406: http.NotAcceptableError,
  409: http.ConflictError,
  410: http.GoneError,
  415: http.UnsupportedMediaTypeError,
  422: http.UnprocessableEntityError,
  451: http.UnavailableForLegalReasonsError,
  500: http.InternalServerError,
  501: http.NotImplementedError,
  502: http.BadGatewayError,
  503: http.ServiceUnavailableError,
  504: http.GatewayTimeoutError,
};

const FORBIDDEN_BY_REASON: [RegExp, PlainClass][] = [
  [/SAML enforcement/i, http.SsoRequiredError],
  [/login attempts exceeded/i, http.TooManyLoginAttemptsError],
  [/too large|returns blobs up to/i, http.TooLargeContentError],
  [/repository access blocked/i, http.RepositoryUnavailableError],
  [/email address must be verified/i, http.UnverifiedEmailError],
  [/account (was|is|has been) suspended/i, http.AccountSuspendedError],
  [/billing issue/i, http.BillingIssueError],
];

/** Which kind of rate limit refused the request, if one did. */
export function limitKind(status: number, headers: Headers, said: ErrorBody): "primary" | "secondary" | undefined {
  if (status === 422) {
    const isAbuse = said.errors.some(({ code, message }) => code === "abuse" || isTooQuick(message));
    return isAbuse || isTooQuick(said.reason) ? "secondary" : undefined;
  }
  if (status !== 403 && status !== 429) return undefined;
  if (/secondary rate limit|abuse detection/i.test(said.reason)) return "secondary";
  if (/rate limit/i.test(said.reason) || said.errors.some(({ type }) => type === "RATE_LIMITED")) return "primary";
  // A refusal for another reason can be the request that spends the last of the quota.
  if (status === 403 && hasOwnReason(headers, said)) return undefined;
  if (headers.get("x-ratelimit-remaining") === "0") return "primary";
  return status === 429 || headers.has("retry-after") ? "secondary" : undefined;
}

/** Whether an error's message is GitHub's refusal of content that is created too fast. */
export function isTooQuick(message = ""): boolean {
  return /\bwas submitted too quickly\b/i.test(message);
}

/** The class for a reply that is not a rate limit. */
export function errorClass(status: number, headers: Headers, said: ErrorBody): PlainClass {
  if (status === 401 && headers.get("x-github-otp")?.startsWith("required")) {
    return http.OneTimePasswordRequiredError;
  }
  if (status === 403) return forbiddenClass(headers, said) ?? http.ForbiddenError;
  if (status === 404 && /branch not protected/i.test(said.reason)) return http.BranchNotProtectedError;
  if (status < 400) return http.HttpError;
  return BY_STATUS[status] ?? (status < 500 ? http.ClientError : http.ServerError);
}

/** The subclass for a 403 that gives a reason other than missing access. */
export function forbiddenClass(headers: Headers, said: ErrorBody): PlainClass | undefined {
  if (headers.get("x-github-sso")?.startsWith("required")) return http.SsoRequiredError;
  if (said.errors.some((error) => error.code === "too_large")) return http.TooLargeContentError;
  return FORBIDDEN_BY_REASON.find(([pattern]) => pattern.test(said.reason))?.[1];
}

function hasOwnReason(headers: Headers, said: ErrorBody): boolean {
  return forbiddenClass(headers, said) !== undefined || /not accessible by|^must (have|be) /i.test(said.reason);
}
