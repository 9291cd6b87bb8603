import { basicAuthenticator, passwordAuthenticator } from "../client/config/basic.js";
import type { AuthStrategy } from "../client/contracts/auth.js";
import { checkNames } from "../errors/arguments.js";
import { codeField } from "./fields.js";

/** HTTP Basic. GitHub.com takes a token as the password; only Enterprise Server takes a real one. */
export function basicAuth(options: { username: string; password: string }): AuthStrategy {
  checkNames(options, ["username", "password"], "option");
  return passwordAuthenticator(options.username, options.password);
}

/** Signs in with an app's client id and secret, to check, reset or revoke its users' tokens, or to read public data. */
export function oauthAppAuth(options: { clientId: string; clientSecret: string }): AuthStrategy {
  checkNames(options, ["clientId", "clientSecret"], "option");
  const [id, secret] = [codeField("clientId", options.clientId), codeField("clientSecret", options.clientSecret)];
  return basicAuthenticator("oauth-app", id, secret);
}
