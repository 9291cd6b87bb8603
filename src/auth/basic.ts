import type { AuthStrategy } from "../client/contracts/auth.js";
import type { Authenticator } from "../client/contracts/credential.js";
import { checkNames, invalid } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";
import { toBase64, utf8 } from "../support/bytes.js";
import { codeField, textField } from "./fields.js";

/** HTTP Basic. GitHub.com takes a token as the password; only Enterprise Server takes a real one. */
export function basicAuth(options: { username: string; password: string }): AuthStrategy {
  checkNames(options, ["username", "password"], "option");
  const given: unknown = options.password;
  // A space may be part of a password, but a file's byte-order mark and last line break are not.
  const password = typeof given === "string" ? given.replace(/^\ufeff|\r?\n$/g, "") : given;
  if (typeof password !== "string" || password === "") throw invalid("password", "some text", password);
  const username = textField("username", options.username);
  if (username.includes(":")) {
    throw new ArgumentError("username", '"username" cannot hold a colon, which ends it in HTTP Basic.');
  }
  return basic("basic", username, password);
}

/** Signs in with an app's client id and secret, to check, reset or revoke its users' tokens, or to read public data. */
export function oauthAppAuth(options: { clientId: string; clientSecret: string }): AuthStrategy {
  checkNames(options, ["clientId", "clientSecret"], "option");
  return basic("oauth-app", codeField("clientId", options.clientId), codeField("clientSecret", options.clientSecret));
}

function basic(type: string, user: string, password: string): Authenticator {
  const credential = { authorization: `Basic ${toBase64(utf8(`${user}:${password}`))}`, secrets: [password] };
  return { type, authorize: () => credential };
}
