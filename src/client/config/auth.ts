import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { isRecord } from "../../support/values.js";
import type { Auth } from "../contracts/auth.js";
import type { Authenticator, Credential } from "../contracts/credential.js";

export function toAuthenticator(auth: Auth | undefined): Authenticator {
  if (auth === undefined) return { type: "anonymous", authorize: () => undefined };
  if (typeof auth === "function") {
    return {
      type: "token",
      authorize: async () => {
        const token = await auth();
        return token === undefined ? undefined : { ...bearer(token), isPlainToken: true };
      },
    };
  }
  if (isRecord(auth) && typeof auth.authorize === "function") return auth as unknown as Authenticator;
  const credential: Credential = { ...bearer(auth), isPlainToken: true };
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
