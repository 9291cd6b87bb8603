import { GitHubError } from "./github-error.js";

/** One entry of a GraphQL reply's `errors`. */
export interface GraphQLErrorEntry {
  message: string;
  /** GitHub's name for the cause, such as `NOT_FOUND` or `FORBIDDEN`. */
  type?: string;
  /** The field that failed. */
  path?: (string | number)[];
  locations?: { line: number; column: number }[];
  extensions?: Record<string, unknown>;
}

/** A GraphQL reply came with errors. */
export class GraphQLError extends GitHubError {
  static override readonly name: string = "GraphQLError";

  readonly errors: GraphQLErrorEntry[];
  /** The id to quote to GitHub's support. */
  readonly requestId: string | undefined;
  /** The fields that did resolve, unvalidated. Not enumerable, so that they stay out of logs. */
  declare readonly data: Record<string, unknown> | undefined;

  constructor(
    message: string,
    details: {
      errors: GraphQLErrorEntry[];
      data?: Record<string, unknown> | undefined;
      requestId?: string | undefined;
    },
  ) {
    super(message);
    this.errors = details.errors;
    this.requestId = details.requestId;
    Object.defineProperty(this, "data", { value: details.data });
  }
}

/** A step of an OAuth flow failed. */
export class OAuthError extends GitHubError {
  static override readonly name: string = "OAuthError";

  /**
   * GitHub's code, such as `access_denied` or `bad_refresh_token`, or one of this package's:
   * `state_mismatch`, `issuer_mismatch`, `missing_code` and `refresh_interrupted`.
   */
  readonly code: string;
  readonly documentationUrl: string | undefined;

  constructor(message: string, details: { code: string; documentationUrl?: string | undefined; cause?: unknown }) {
    super(message, "cause" in details ? { cause: details.cause } : undefined);
    this.code = details.code;
    this.documentationUrl = details.documentationUrl;
  }
}
