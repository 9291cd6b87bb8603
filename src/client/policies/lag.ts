// GitHub is briefly inconsistent after a write, and refuses requests that it accepts a moment later.
import { printable } from "../../errors/error-body.js";
import { ClientError, type GitHubError, GraphQLError, type GraphQLErrorEntry } from "../../errors/index.js";
import { oneLine } from "../../support/text.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Attempt } from "../contracts/attempt.js";
import type { Reply } from "../contracts/reply.js";
import { redact, withoutQuery } from "../observers/redact.js";
import { describeRequest } from "../observers/reporter.js";

interface Lag {
  says: RegExp;
  /** The REST requests, as a verb and a URL, of which it shows that nothing was done. */
  on: RegExp;
  /** Whether a mutation with this body may be sent again. Without it, none may. */
  inGraphql?: (body: string, message: string) => boolean;
}

const LAGS: Lag[] = [
  // An issue or a pull request has just been made. A request that makes one, or whose own new comment
  // or review is the node, may have been applied.
  {
    says: /Could not resolve to (a|Issue|PullRequest) node(?! with the global id of '(IC|PRR|PRRC)_)/,
    on: /\/(issues|pulls)\/\d+(\/|$)/,
    inGraphql: (body, message) => body.includes(/'([^']+)'/.exec(message)?.[1] ?? message),
  },
  // The base has just moved, and GitHub has yet to make a new test merge.
  { says: /Base branch was modified/, on: /^PUT .*\/pulls\/\d+\/merge$/, inGraphql: () => true },
  // A repository has just been made or renamed.
  { says: /previous repository operation is still in progress/, on: /^PATCH |\/transfer$/ },
  { says: /cannot be deleted until it is done being created/, on: /^DELETE / },
];

/** Whether `error` is such a refusal, and sending the request again can do no harm. */
export function isLag(request: ApiRequest, error: GitHubError): boolean {
  if (error instanceof GraphQLError) {
    return error.errors.every(({ message }) =>
      LAGS.some(({ says, inGraphql }) => says.test(message) && inGraphql?.(String(request.body), message)),
    );
  }
  if (!(error instanceof ClientError) || error.status === 404) return false;
  const reasons = [error.message, ...error.errors.map(({ message }) => message)].join("\n");
  return LAGS.some(({ says, on }) => says.test(reasons) && on.test(lineOf(request)));
}

/** Such a refusal of a mutation, which comes inside a 200. */
export function lagIn(reply: Reply, { request, secrets }: Attempt): GraphQLError | undefined {
  const refusals = request.operation.refusalsIn?.(reply.text) ?? [];
  if (refusals.length === 0) return undefined;
  const errors = printable(refusals, (text) => redact(text, secrets())) as GraphQLErrorEntry[];
  const message = `${describeRequest(request)} answered with errors: ${oneLine(errors[0]?.message ?? "")}`;
  const requestId = reply.apiHeaders.get("x-github-request-id") ?? undefined;
  const error = new GraphQLError(message, { errors, data: undefined, requestId });
  return isLag(request, error) ? error : undefined;
}

function lineOf({ method, url }: ApiRequest): string {
  return `${method} ${withoutQuery(url)}`;
}
