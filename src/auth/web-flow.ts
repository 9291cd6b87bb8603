import { buildQuery } from "../client/request/url.js";
import { invalid } from "../errors/arguments.js";
import { ArgumentError, OAuthError } from "../errors/index.js";
import { toBase64Url, utf8 } from "../support/bytes.js";
import { parseUrl } from "../support/url.js";
import { codeField, listField, oneOf, optionalText, textField } from "./fields.js";
import { connectionFor, post, readTokens, TOKEN_ROUTE, throwIfRefused } from "./oauth-endpoint.js";
import type { AuthorizeUrl, AuthorizeUrlOptions, ExchangeCodeOptions, UserTokens } from "./oauth-options.js";

/** Starts the web flow, with a fresh state and PKCE challenge. It sends nothing. */
export async function createAuthorizeUrl(options: AuthorizeUrlOptions): Promise<AuthorizeUrl> {
  const { settings } = connectionFor(options, ["redirectUri", "scopes", "state", "login", "allowSignup", "prompt"]);
  const state = optionalText("state", options.state) ?? randomText();
  const codeVerifier = randomText();
  const query = buildQuery({
    client_id: codeField("clientId", options.clientId),
    redirect_uri: optionalText("redirectUri", options.redirectUri),
    scope: listField("scopes", options.scopes, textField)?.join(" "),
    state,
    code_challenge: toBase64Url(await sha256(codeVerifier)),
    code_challenge_method: "S256",
    login: options.login,
    allow_signup: options.allowSignup,
    prompt: options.prompt,
  });
  return { url: `${settings.hosts.web}/login/oauth/authorize?${query}`, state, codeVerifier };
}

/**
 * Ends the web flow: checks the callback, and trades its code for the user's tokens.
 *
 * @throws OAuthError if the user declined, the state differs, or GitHub refuses the code.
 */
export async function exchangeCode(options: ExchangeCodeOptions): Promise<UserTokens> {
  const connection = connectionFor(options, [
    "clientSecret",
    "callbackUrl",
    "state",
    "code",
    "codeVerifier",
    "redirectUri",
  ]);
  const given = oneOf(options, ["callbackUrl", "code"]);
  if (given === undefined) throw new ArgumentError("callbackUrl", 'Give "callbackUrl" and "state", or "code".');
  if (given === "code" && options.state !== undefined) {
    throw new ArgumentError(
      "state",
      '"state" can be checked only against a "callbackUrl". Give that in place of "code".',
    );
  }
  const params = {
    client_id: codeField("clientId", options.clientId),
    client_secret: codeField("clientSecret", options.clientSecret),
    code: given === "code" ? textField("code", options.code) : await codeIn(options, connection.settings.hosts.web),
    redirect_uri: optionalText("redirectUri", options.redirectUri),
    code_verifier: optionalText("codeVerifier", options.codeVerifier),
  };
  return readTokens(await post(connection, { id: "oauth/exchange-code", route: TOKEN_ROUTE }, params, options.signal));
}

async function codeIn({ callbackUrl, state }: ExchangeCodeOptions, web: string): Promise<string> {
  const url = typeof callbackUrl === "string" ? parseUrl(callbackUrl, web) : callbackUrl;
  if (!url?.searchParams) throw invalid("callbackUrl", "a URL", callbackUrl);
  const fields = Object.fromEntries(url.searchParams);
  // The state comes first: until it matches, all else in the URL may be anyone's.
  if (typeof state !== "string" || !fields.state || !(await isSame(fields.state, state))) {
    throw new OAuthError("The callback's state is not the one that this sign-in began with. Start the sign-in again.", {
      code: "state_mismatch",
    });
  }
  if (fields.iss !== undefined && parseUrl(fields.iss)?.origin !== new URL(web).origin) {
    throw new OAuthError(`The callback was not issued by ${web}.`, { code: "issuer_mismatch" });
  }
  throwIfRefused({ fields, secrets: [] });
  if (!fields.code)
    throw new OAuthError("The callback has no code. Start the sign-in again.", { code: "missing_code" });
  return fields.code;
}

/** Compares digests, so that the time taken tells nothing of the texts. */
async function isSame(one: string, other: string): Promise<boolean> {
  return toBase64Url(await sha256(one)) === toBase64Url(await sha256(other));
}

async function sha256(text: string): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", utf8(text)));
}

function randomText(): string {
  return toBase64Url(crypto.getRandomValues(new Uint8Array(32)));
}
