import { orAbort } from "../../support/wait.js";
import type { ApiRequest, HeaderMap } from "../contracts/api-request.js";
import type { Attempt } from "../contracts/attempt.js";
import type { Authenticator, Caller, Credential } from "../contracts/credential.js";
import { secretsIn } from "../observers/redact.js";

/** A strategy, bound to the connection that it signs for. */
export interface Signer extends Pick<Authenticator, "recover" | "identify"> {
  authorize(request: ApiRequest): ReturnType<Authenticator["authorize"]>;
}

/** A request's headers with its credential among them. */
export interface Signed {
  credential: Credential | undefined;
  /** Whose the credential is, as far as the strategy knows. */
  caller: Caller | undefined;
  headers: HeaderMap;
}

/** An `Authorization` header of the caller's own takes the place of the client's credentials. */
export async function sign(request: ApiRequest, signer: Signer): Promise<Signed> {
  const { headers, signal } = request;
  signal?.throwIfAborted();
  const isUnsigned = headers.authorization || request.unsigned || request.foreign || request.operation.anonymous;
  const credential = isUnsigned ? undefined : await orAbort(signer.authorize(request), signal);
  if (credential)
    return { credential, caller: credential, headers: { ...headers, authorization: credential.authorization } };
  const { authorization } = headers;
  const caller =
    request.unsigned && authorization ? await orAbort(signer.identify?.(authorization), signal) : undefined;
  return { credential, caller, headers };
}

/** Whose limits a request spends. It may be the token itself, so it is never shown or stored. */
export function identityOf({ credential, headers }: Signed): string {
  return credential?.identity ?? headers.authorization?.replace(/^(token|bearer) /i, "Bearer ") ?? "anonymous";
}

/** The attempt that sends a signed request, on condition of `etag` if there is one. */
export function toAttempt(request: ApiRequest, signed: Signed, number: number, etag: string | undefined): Attempt {
  return {
    request,
    number,
    headers: etag === undefined ? signed.headers : { ...signed.headers, "if-none-match": etag },
    secrets: () => [...secretsIn(signed.headers), ...request.secrets, ...(signed.credential?.secrets ?? [])],
  };
}
