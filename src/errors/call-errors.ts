import { GitHubError } from "./github-error.js";

/** A parameter or an option was refused. Nothing was sent. */
export class ArgumentError extends GitHubError {
  static override readonly name: string = "ArgumentError";

  /** The parameter or option at fault. */
  readonly parameter: string;

  constructor(parameter: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.parameter = parameter;
  }
}

/** `owner` and `repo` do not name a repository on the client's host. */
export class InvalidRepositoryError extends ArgumentError {
  static override readonly name: string = "InvalidRepositoryError";
}

/** A request that would change something on GitHub. */
export interface Write {
  /** GitHub's operation id, such as `issues/create`, or the route given to `client.request`. */
  operation: string;
  method: string;
  url: string;
  /** Parsed if it is JSON, else text. `undefined` for an upload, and where there is none. */
  body: unknown;
}

/** The option `allowWrite` did not allow a write, so it was not sent. */
export class WriteRefusedError extends GitHubError {
  static override readonly name: string = "WriteRefusedError";

  /** What would have been sent, with its secrets masked. */
  readonly write: Write;

  constructor(message: string, write: Write) {
    super(message);
    this.write = write;
  }
}

/** One way in which a reply differs from its model. */
export interface ValidationIssue {
  /** Where, such as `[3].user.login`. Empty for the reply itself. */
  path: string;
  kind: "wrong-type" | "missing" | "unexpected-null" | "unknown-value" | "big-integer";
  message: string;
}

/** GitHub reported success, but its reply is not what the method's type promises. */
export class ResponseValidationError extends GitHubError {
  static override readonly name: string = "ResponseValidationError";

  readonly status: number;
  readonly paths: string[];
  readonly issues: ValidationIssue[];
  /** True when the request was a write and GitHub applied it. Do not send it again. */
  readonly writeSucceeded: boolean;
  /** The reply as it came. A hidden getter, so that a token inside it stays out of logs. */
  declare readonly data: unknown;

  constructor(
    message: string,
    details: { status: number; issues: ValidationIssue[]; writeSucceeded: boolean; data: unknown },
  ) {
    super(message);
    this.status = details.status;
    this.paths = details.issues.map((issue) => issue.path);
    this.issues = details.issues;
    this.writeSucceeded = details.writeSucceeded;
    Object.defineProperty(this, "data", { get: () => details.data });
  }
}

/** A list cannot be walked to its end: a link repeats or cannot be read, or its pages bring nothing new. */
export class PaginationError extends GitHubError {
  static override readonly name: string = "PaginationError";
}

/** A reply to be held in memory is larger than `maxResponseBytes`. */
export class ResponseTooLargeError extends GitHubError {
  static override readonly name: string = "ResponseTooLargeError";
}

/** No whole reply arrived: the connection failed, or the body was cut. */
export class ConnectionError extends GitHubError {
  static override readonly name: string = "ConnectionError";

  /** The system's code for the failure, such as `ECONNREFUSED`, where there is one. */
  readonly code: string | undefined;

  constructor(message: string, options?: { cause?: unknown; code?: string | undefined }) {
    super(message, options);
    this.code = options?.code;
  }
}

/** An attempt ran out of time. */
export class TimeoutError extends ConnectionError {
  static override readonly name: string = "TimeoutError";
}

/** A redirect was not followed, because it loops or would be unsafe. */
export class RedirectError extends GitHubError {
  static override readonly name: string = "RedirectError";
}

/** GitHub was still working on the result when the wait for it ended. Ask again later. */
export class NotReadyError extends GitHubError {
  static override readonly name: string = "NotReadyError";
}

/** GitHub merged the default branch into the ref instead of creating a deployment. */
export class DeploymentNotCreatedError extends GitHubError {
  static override readonly name: string = "DeploymentNotCreatedError";
}
