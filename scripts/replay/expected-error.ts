// What a recorded refusal should become. This imports nothing of src/errors, so that it can disagree.
import { STATUS_CODES } from "node:http";
import type { Recording } from "./recordings.js";

const STATUSES_WITH_A_CLASS = [400, 401, 403, 404, 405, 406, 409, 410, 415, 422, 451, 500, 501, 502, 503, 504];

/** Phrases of GitHub's that have a class of their own, by status. The first one found decides. */
const PHRASES: Record<number, [phrase: string, name: string][]> = {
  403: [
    ["secondary rate limit", "SecondaryRateLimitError"],
    ["abuse", "SecondaryRateLimitError"],
    ["rate limit", "RateLimitError"],
    ["saml", "SsoRequiredError"],
    ["login attempts", "TooManyLoginAttemptsError"],
    ["too large", "TooLargeContentError"],
    ["too_large", "TooLargeContentError"],
    ["access blocked", "RepositoryUnavailableError"],
    ["must be verified", "UnverifiedEmailError"],
    ["account was suspended", "AccountSuspendedError"],
    ["billing issue", "BillingIssueError"],
  ],
  404: [["branch not protected", "BranchNotProtectedError"]],
  429: [
    ["secondary rate limit", "SecondaryRateLimitError"],
    ["rate limit", "RateLimitError"],
  ],
};

/** The name of the error that a recording should end in, or `undefined` if it is no refusal. */
export function expectedError({ operation, route, status, headers, body }: Recording): string | undefined {
  if (status === 202 && operation === "repos/create-deployment") return "DeploymentNotCreatedError";
  if (status === 202 && route.startsWith("GET ")) return "NotReadyError";
  if (status < 400) return undefined;

  const said = JSON.stringify(body ?? "", ["message", "errors", "code"]).toLowerCase();
  const byPhrase = PHRASES[status]?.find(([phrase]) => said.includes(phrase));
  if (byPhrase) return byPhrase[1];
  const header = new Headers(headers);
  if (status === 401 && header.has("x-github-otp")) return "OneTimePasswordRequiredError";
  if (status === 429) return header.get("x-ratelimit-remaining") === "0" ? "RateLimitError" : "SecondaryRateLimitError";
  if (!STATUSES_WITH_A_CLASS.includes(status)) return status < 500 ? "ClientError" : "ServerError";
  // RFC 9110 renamed 422, and Node may follow.
  const phrase = status === 422 ? "Unprocessable Entity" : (STATUS_CODES[status] as string);
  return `${phrase.replace(/ |Error$/g, "")}Error`;
}
