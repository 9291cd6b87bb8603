import { GitHubError } from "./github-error.js";

/** One entry of an error reply's `errors`. GitHub sends any subset of these fields. */
export interface FieldError {
  resource?: string;
  field?: string;
  code?: string;
  message?: string;
  [other: string]: unknown;
}

/** What an {@link HttpError} is made from. */
export interface HttpErrorDetails {
  status: number;
  method: string;
  url: string;
  headers?: Headers;
  body?: unknown;
  errors?: FieldError[];
  documentationUrl?: string | undefined;
  attempts?: number;
}

/** GitHub answered with a status that is not a success. */
export class HttpError extends GitHubError {
  static override readonly name: string = "HttpError";

  readonly status: number;
  readonly method: string;
  readonly url: string;
  readonly headers: Headers;
  /** Parsed if it was JSON, else its text; `undefined` if there was none. */
  readonly body: unknown;
  /** GitHub's field errors. One that came as a plain string is `{ message }` here. */
  readonly errors: FieldError[];
  readonly documentationUrl: string | undefined;
  /** The id to quote to GitHub's support. */
  readonly requestId: string | undefined;
  /** How many times the request was sent. */
  readonly attempts: number;
  /** The reply as Octokit's errors have it, with lower-case header names. Not enumerable, so logs show it once. */
  declare readonly response: { status: number; headers: Record<string, string>; data: unknown; url: string };
  /** The request as Octokit's errors have it. */
  declare readonly request: { method: string; url: string };

  constructor(message: string, details: HttpErrorDetails) {
    super(message);
    this.status = details.status;
    this.method = details.method;
    this.url = details.url;
    this.headers = details.headers ?? new Headers();
    this.body = details.body;
    this.errors = details.errors ?? [];
    this.documentationUrl = details.documentationUrl;
    this.requestId = this.headers.get("x-github-request-id") ?? undefined;
    this.attempts = details.attempts ?? 1;
    const { status, method, url, body: data } = this;
    const hidden = { writable: true, configurable: true };
    Object.defineProperties(this, {
      response: { ...hidden, value: { status, headers: Object.fromEntries(this.headers), data, url } },
      request: { ...hidden, value: { method, url } },
    });
  }
}

/** Any 4xx status. */
export class ClientError extends HttpError {
  static override readonly name: string = "ClientError";
}

/** 400: GitHub cannot read the request, or does not know the API version. */
export class BadRequestError extends ClientError {
  static override readonly name: string = "BadRequestError";
}

/** 401: the credentials are missing, wrong or expired. */
export class UnauthorizedError extends ClientError {
  static override readonly name: string = "UnauthorizedError";
}

/** 401: the account needs a two-factor code in the `X-GitHub-OTP` header. */
export class OneTimePasswordRequiredError extends UnauthorizedError {
  static override readonly name: string = "OneTimePasswordRequiredError";
}

/** 403, other than a rate limit. */
export class ForbiddenError extends ClientError {
  static override readonly name: string = "ForbiddenError";
}

/** 403: the token must be authorised for the organisation's single sign-on. */
export class SsoRequiredError extends ForbiddenError {
  static override readonly name: string = "SsoRequiredError";
}

/** 403: sign-in is locked for a while after repeated bad credentials. */
export class TooManyLoginAttemptsError extends ForbiddenError {
  static override readonly name: string = "TooManyLoginAttemptsError";
}

/** 403: the file or list is too large for this route. */
export class TooLargeContentError extends ForbiddenError {
  static override readonly name: string = "TooLargeContentError";
}

/** 403: GitHub has blocked access to the repository. */
export class RepositoryUnavailableError extends ForbiddenError {
  static override readonly name: string = "RepositoryUnavailableError";
}

/** 403: the account has no verified e-mail address. */
export class UnverifiedEmailError extends ForbiddenError {
  static override readonly name: string = "UnverifiedEmailError";
}

/** 403: the account is suspended. */
export class AccountSuspendedError extends ForbiddenError {
  static override readonly name: string = "AccountSuspendedError";
}

/** 403: the account has a billing problem. */
export class BillingIssueError extends ForbiddenError {
  static override readonly name: string = "BillingIssueError";
}

/** 404: it does not exist, or it is private and these credentials cannot see it. */
export class NotFoundError extends ClientError {
  static override readonly name: string = "NotFoundError";
}

/** 404: the branch exists, and has no protection. */
export class BranchNotProtectedError extends NotFoundError {
  static override readonly name: string = "BranchNotProtectedError";
}

/** 405, such as a pull request that cannot be merged. */
export class MethodNotAllowedError extends ClientError {
  static override readonly name: string = "MethodNotAllowedError";
}

/** 406, such as a diff that is too large. */
export class NotAcceptableError extends ClientError {
  static override readonly name: string = "NotAcceptableError";
}

/** 409, such as a stale `sha` or failed checks. */
export class ConflictError extends ClientError {
  static override readonly name: string = "ConflictError";
}

/** 410: it was deleted, the feature is off, or the API version is retired. */
export class GoneError extends ClientError {
  static override readonly name: string = "GoneError";
}

/** 415. */
export class UnsupportedMediaTypeError extends ClientError {
  static override readonly name: string = "UnsupportedMediaTypeError";
}

/** 422: GitHub refused the parameters. See `errors`. */
export class UnprocessableEntityError extends ClientError {
  static override readonly name: string = "UnprocessableEntityError";
}

/** 451. */
export class UnavailableForLegalReasonsError extends ClientError {
  static override readonly name: string = "UnavailableForLegalReasonsError";
}

/** What a {@link RateLimitError} is made from. */
export interface RateLimitErrorDetails extends HttpErrorDetails {
  resource: string;
  resetsAt: Date;
  retryAfter: number;
}

/** 403 or 429: a rate limit that was not waited out. GitHub did not act on the request. */
export class RateLimitError extends ClientError {
  static override readonly name: string = "RateLimitError";

  /** The bucket, such as `core` or `search`. */
  readonly resource: string;
  /** When the limit ends, on GitHub's clock. */
  readonly resetsAt: Date;
  /** Milliseconds from the error until the limit ends, however wrong the local clock is. */
  readonly retryAfter: number;

  constructor(message: string, details: RateLimitErrorDetails) {
    super(message, details);
    this.resource = details.resource;
    this.resetsAt = details.resetsAt;
    this.retryAfter = details.retryAfter;
  }
}

/** 403, 422 or 429: too many requests at once, or too many writes in a short time. */
export class SecondaryRateLimitError extends RateLimitError {
  static override readonly name: string = "SecondaryRateLimitError";
}

/** Any 5xx status. */
export class ServerError extends HttpError {
  static override readonly name: string = "ServerError";
}

/** 500. */
export class InternalServerError extends ServerError {
  static override readonly name: string = "InternalServerError";
}

/** 501. */
export class NotImplementedError extends ServerError {
  static override readonly name: string = "NotImplementedError";
}

/** 502. */
export class BadGatewayError extends ServerError {
  static override readonly name: string = "BadGatewayError";
}

/** 503. */
export class ServiceUnavailableError extends ServerError {
  static override readonly name: string = "ServiceUnavailableError";
}

/** 504. */
export class GatewayTimeoutError extends ServerError {
  static override readonly name: string = "GatewayTimeoutError";
}
