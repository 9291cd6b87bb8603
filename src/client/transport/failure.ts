import { ConnectionError, type GitHubError, RedirectError } from "../../errors/index.js";
import { oneLine, sentence } from "../../errors/text.js";
import { redactError } from "../redact.js";
import { describeRequest } from "../reporter.js";
import type { ApiRequest } from "../request/api-request.js";

const NO_CONNECTION = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT|ConnectionRefused)$/;
const BAD_CERTIFICATE = /CERT|^UNABLE_TO_VERIFY/;

/** The typed error for what `fetch`, or reading a body, threw. */
export function connectionFailure(thrown: unknown, request: ApiRequest, secrets: readonly string[]): GitHubError {
  const cause = redactError(thrown, secrets);
  let root: Error & { code?: string } = cause;
  let { code } = root;
  while (root.cause instanceof Error) {
    root = root.cause;
    code = root.code ?? code;
  }
  if (root.message === "unexpected redirect") {
    return new RedirectError(
      `${describeRequest(request)} was redirected, and an upload cannot follow. If the repository has moved, use its new name.`,
    );
  }
  const reason = sentence(oneLine(root.message || code || "the connection failed"));
  const advice = BAD_CERTIFICATE.test(code ?? "")
    ? " To trust a private CA, name its file in NODE_EXTRA_CA_CERTS."
    : "";
  return new ConnectionError(`${describeRequest(request)} got no whole reply: ${reason}${advice}`, { cause, code });
}

/** Whether the failure came before any byte of the request could leave. */
export function neverConnected(error: GitHubError): boolean {
  if (!(error instanceof ConnectionError)) return false;
  return (
    NO_CONNECTION.test(error.code ?? "") || isBadCertificate(error) || /reply: connect E[A-Z]+ /.test(error.message)
  );
}

export function isBadCertificate(error: ConnectionError): boolean {
  return BAD_CERTIFICATE.test(error.code ?? "");
}
