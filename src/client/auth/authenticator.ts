import { ArgumentError, type HttpError } from "../../errors/index.js";
import { isRecord } from "../../errors/is-record.js";
import { invalid } from "../arguments.js";
import type { Connection } from "../connection.js";
import type { ApiRequest } from "../request/api-request.js";
import type { Operation } from "../request/operation.js";
import type { Auth, AuthStrategy } from "./strategy.js";

export interface Credential {
  /** The value of the `Authorization` header. */
  authorization: string;
  /** Whose limits it spends, where that outlives the token itself: an installation, say. */
  identity?: string;
  /** Text beside the header's own value that must never be shown, such as a password. */
  secrets?: string[];
}

/** What a strategy is to the client. `connection` is the one in use, for a strategy that must call GitHub. */
export interface Authenticator extends AuthStrategy {
  readonly authorize: (
    request: ApiRequest,
    connection: Connection,
  ) => Credential | undefined | Promise<Credential | undefined>;
  /** After a 401: the milliseconds to wait before trying again, or `undefined` to give up. */
  readonly recover?: (refusal: Refusal) => number | undefined;
  /** What to ask to test the credentials, where `GET /rate_limit` does not take them. */
  readonly probe?: Operation;
}

export interface Refusal {
  request: ApiRequest;
  /** The very object that `authorize` gave. */
  credential: Credential;
  error: HttpError;
  /** How many times this call has been refused, this time included. */
  count: number;
}

export function toAuthenticator(auth: Auth | undefined): Authenticator {
  if (auth === undefined) return { type: "anonymous", authorize: () => undefined };
  if (typeof auth === "function") {
    return {
      type: "token",
      authorize: async () => {
        const token = await auth();
        return token === undefined ? undefined : bearer(token);
      },
    };
  }
  if (isRecord(auth) && typeof auth.authorize === "function") return auth as unknown as Authenticator;
  const credential = bearer(auth);
  return { type: "token", authorize: () => credential };
}

/** The credential for a token, which is opaque: only what cannot go in a header is refused. */
export function bearer(token: unknown, parameter = "auth"): Credential {
  if (typeof token !== "string") throw invalid(parameter, "a token, a function that gives one, or a strategy", token);
  // `trim` drops a byte-order mark too.
  const text = token.trim().replace(/^(bearer|token) +/i, "");
  if (text === "") {
    throw new ArgumentError(parameter, "The token is empty. To call GitHub without one, pass undefined.");
  }
  return { authorization: `Bearer ${copiedAlone(text, parameter, "token")}` };
}

/** Refuses a token, an id or a secret with a trace of the file or the shell that it came from. */
export function copiedAlone(text: string, parameter: string, what: string): string {
  if (!/[^\x21-\x7e]|^["']/.test(text)) return text;
  throw new ArgumentError(
    parameter,
    `The ${what} in "${parameter}" holds a quote, a space, a line break or a character outside ASCII. ` +
      "Check that it was copied alone, and that its file is saved as UTF-8.",
  );
}
