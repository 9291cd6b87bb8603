// Asks GitHub about the client's own credentials, on a route that takes every kind and costs no quota.

import type { Connection } from "../../../client/connection.js";
import type { Authenticator } from "../../../client/contracts/credential.js";
import type { Operation } from "../../../client/contracts/operation.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { commaList } from "../../../errors/advice.js";
import { NotFoundError, OAuthError, UnauthorizedError } from "../../../errors/index.js";

const RATE_LIMIT: Operation = { id: "rate-limit/get", route: "GET /rate_limit" };

export async function checkCredentials(connection: Connection, options?: RequestOptions): Promise<boolean> {
  const { auth } = connection.settings;
  // The route answers anyone, so a success counts only if something was sent.
  let isAnonymous = false;
  const watched: Authenticator<Connection> = {
    type: auth.type,
    recover: (refusal) => auth.recover?.(refusal),
    async authorize(request) {
      const credential = await auth.authorize(request, connection);
      isAnonymous = credential === undefined;
      return credential;
    },
  };
  try {
    await probe(connection.derive(watched), auth, options);
    return !isAnonymous;
  } catch (error) {
    if (error instanceof UnauthorizedError || (error instanceof OAuthError && error.code === "bad_refresh_token")) {
      return false;
    }
    throw error;
  }
}

export async function getScopes(connection: Connection, options?: RequestOptions): Promise<string[] | undefined> {
  const scopes = (await probe(connection, connection.settings.auth, options)).get("x-oauth-scopes");
  return scopes === null ? undefined : commaList(scopes);
}

async function probe(
  connection: Connection,
  auth: Authenticator<Connection>,
  options?: RequestOptions,
): Promise<Headers> {
  try {
    return (await connection.call(auth.probe ?? RATE_LIMIT, {}, options).withResponse()).headers;
  } catch (error) {
    // Enterprise Server says this only after it has accepted the credentials.
    if (hasNoLimits(error)) return error.headers;
    throw error;
  }
}

/** How `GET /rate_limit` fails on a server that has its limits turned off. Any other 404 is a wrong URL. */
export function hasNoLimits(error: unknown): error is NotFoundError {
  return error instanceof NotFoundError && /rate limiting is not enabled/i.test(error.message);
}
