import { ConnectionError, type GitHubError, RedirectError } from "../../errors/index.js";
import { oneLine, sentence } from "../../support/text.js";
import type { ApiRequest } from "../contracts/api-request.js";
import { redactError, type SystemError } from "../observers/redact.js";
import { describeRequest } from "../observers/reporter.js";

const NO_CONNECTION = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT|ConnectionRefused)$/;
/** Node's words for a handshake that broke off, and Deno's, which gives no code. */
const NO_CONNECTION_TEXT = /before secure TLS connection|client error \(Connect\)/;
const BAD_CERTIFICATE = /CERT|^UNABLE_TO_VERIFY/;
const UNKNOWN_ISSUER = /SELF_SIGNED|^UNABLE_TO_/;

/** The typed error for what `fetch`, or reading a body, threw. */
export function connectionFailure(thrown: unknown, request: ApiRequest, secrets: readonly string[]): GitHubError {
  const cause = redactError(thrown, secrets);
  const chain = causesOf(cause);
  const code = chain.find((link) => link.code)?.code;
  const reason = chain.find((link) => link.message)?.message ?? code ?? "the connection failed";
  if (reason === "unexpected redirect") {
    return new RedirectError(
      `${describeRequest(request)} was redirected, and an upload cannot follow. If the repository has moved, use its new name.`,
    );
  }
  const advice = UNKNOWN_ISSUER.test(code ?? "") ? " To trust a private CA, name its file in NODE_EXTRA_CA_CERTS." : "";
  const message = `${describeRequest(request)} got no whole reply: ${sentence(oneLine(reason))}${advice}`;
  return new ConnectionError(message, { cause, code });
}

/**
 * Whether the failure came before any byte of the request could leave. A kept-alive socket that
 * closes under a request is not such a failure: it looks just like one that closed after GitHub acted.
 */
export function neverConnected(error: ConnectionError): boolean {
  if (NO_CONNECTION.test(error.code ?? "") || isBadCertificate(error)) return true;
  return causesOf(error.cause).some(
    ({ syscall, message }) => syscall === "connect" || syscall === "getaddrinfo" || NO_CONNECTION_TEXT.test(message),
  );
}

export function isBadCertificate(error: ConnectionError): boolean {
  return BAD_CERTIFICATE.test(error.code ?? "");
}

/** An error and its causes, the root first. */
function causesOf(error: unknown): SystemError[] {
  return error instanceof Error ? [...causesOf(error.cause), error] : [];
}
