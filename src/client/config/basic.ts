import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { toBase64, utf8 } from "../../support/bytes.js";
import type { Authenticator } from "../contracts/credential.js";

/** HTTP Basic for a person's name and password, as they come from a file or a variable. */
export function passwordAuthenticator(givenName: unknown, given: unknown): Authenticator {
  // A space may be part of a password, but a file's byte-order mark and last line break are not.
  const password = typeof given === "string" ? given.replace(/^\ufeff|\r?\n$/g, "") : given;
  if (typeof password !== "string" || password === "") throw invalid("password", "some text", password);
  const username = typeof givenName === "string" ? givenName.trim() : givenName;
  if (typeof username !== "string" || username === "") throw invalid("username", "some text", username);
  if (username.includes(":")) {
    throw new ArgumentError("username", '"username" cannot hold a colon, which ends it in HTTP Basic.');
  }
  return basicAuthenticator("basic", username, password);
}

export function basicAuthenticator(type: string, user: string, password: string): Authenticator {
  const credential = { authorization: `Basic ${toBase64(utf8(`${user}:${password}`))}`, secrets: [password] };
  return { type, authorize: () => credential };
}
