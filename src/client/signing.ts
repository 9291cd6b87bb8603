import type { Authenticator, Credential } from "./auth/authenticator.js";
import type { Connection } from "./connection.js";
import { secretsIn } from "./redact.js";
import type { ApiRequest } from "./request/api-request.js";
import type { HeaderMap } from "./request/headers.js";
import type { Attempt } from "./transport/exchange.js";
import { orAbort } from "./wait.js";

/** Who signs a request. */
export interface Signer {
  auth: Authenticator;
  connection: Connection;
}

/** A request's headers with its credential among them. */
export interface Signed {
  credential: Credential | undefined;
  headers: HeaderMap;
}

/** An `Authorization` header of the caller's own takes the place of the client's credentials. */
export async function sign(request: ApiRequest, { auth, connection }: Signer): Promise<Signed> {
  const { headers, signal } = request;
  signal?.throwIfAborted();
  const credential = headers.authorization ? undefined : await orAbort(auth.authorize(request, connection), signal);
  return { credential, headers: credential ? { ...headers, authorization: credential.authorization } : headers };
}

/** Whose limits a request spends. It may be the token itself, so it is never shown or stored. */
export function identityOf({ credential, headers }: Signed): string {
  return credential?.identity ?? headers.authorization ?? "anonymous";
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
