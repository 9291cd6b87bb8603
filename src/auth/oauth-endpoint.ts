// OAuth is served by the web host, which reports most errors with status 200.

import { toAuthenticator } from "../client/config/auth.js";
import { Connection } from "../client/connection.js";
import type { Operation } from "../client/contracts/operation.js";
import type { ApiResponse } from "../client/contracts/results.js";
import { redact } from "../client/observers/redact.js";
import { commaList } from "../errors/advice.js";
import { checkNames } from "../errors/arguments.js";
import { ClientError, OAuthError, RateLimitError } from "../errors/index.js";
import { oneLine, sentence } from "../support/text.js";
import { isRecord } from "../support/values.js";
import type { OAuthOptions, UserTokens } from "./oauth-options.js";
import { fieldsOf, missingField } from "./reply-fields.js";

export const TOKEN_ROUTE = "POST /login/oauth/access_token";

const NETWORK_NAMES = ["baseUrl", "webUrl", "fetch", "timeout", "userAgent", "headers", "hooks", "logger"] as const;

const ADVICE = new Map([
  ["bad_verification_code", "A code works once, for ten minutes; start the sign-in again"],
  ["bad_refresh_token", "A refresh token works once, for six months; the user must sign in again"],
  ["incorrect_client_credentials", 'Check "clientId" and "clientSecret"'],
  ["redirect_uri_mismatch", '"redirectUri" must be one of the app\'s callback URLs'],
  ["device_flow_disabled", "Enable the device flow in the app's settings"],
  ["expired_token", "The code was not entered in time; start the sign-in again"],
]);

interface OAuthReply extends ApiResponse<string> {
  fields: Record<string, unknown>;
  /** What was sent that an error must not repeat. */
  secrets: string[];
}

/** Checks a step's option names, `own` and the common ones, and gives the connection that they describe. */
export function connectionFor(options: OAuthOptions, own: string[]): Connection {
  checkNames(options, ["clientId", ...own, "signal", ...NETWORK_NAMES], "option");
  return new Connection(Object.fromEntries(NETWORK_NAMES.map((name) => [name, options[name]])));
}

/** Posts `params` to the web host of `connection`, without its credentials. An OAuth error is left in `fields`. */
export async function post(
  connection: Connection,
  step: Operation,
  params: Record<string, string | undefined>,
  signal?: AbortSignal,
): Promise<OAuthReply> {
  const { hosts } = connection.settings;
  const web = connection.derive(toAuthenticator(undefined), { ...hosts, api: hosts.web, upload: hosts.web });
  const operation = { ...step, accept: "application/json", body: Object.keys(params) };
  const { client_id, grant_type, redirect_uri, scope, ...hidden } = params;
  const secrets = Object.values(hidden).filter((value) => value !== undefined);
  try {
    const headers = { "x-github-api-version": undefined };
    const reply = await web.text(operation, params, { signal, headers }).withResponse();
    // A gateway that drops `Accept` gets a form back.
    const isForm = /^\w+=/.test(reply.data);
    const fields = isForm ? Object.fromEntries(new URLSearchParams(reply.data)) : fieldsOf(reply.data);
    return { ...reply, fields, secrets };
  } catch (error) {
    if (!(error instanceof ClientError) || error instanceof RateLimitError) throw error;
    const { body, status, headers, url, requestId } = error;
    if (!isRecord(body) || typeof body.error !== "string") throw error;
    return { data: "", status, headers, url, requestId, rateLimit: undefined, fields: body, secrets };
  }
}

/** Throws the OAuth error in a reply's or a callback's fields, if there is one. */
export function throwIfRefused({ fields, secrets }: Pick<OAuthReply, "fields" | "secrets">): void {
  if (fields.error === undefined || fields.error === null) return;
  const clean = (value: unknown): string | undefined =>
    typeof value === "string" ? oneLine(redact(value, secrets)) : undefined;
  const code = clean(fields.error) ?? "unknown";
  const description = clean(fields.error_description);
  const said = [`GitHub refused the sign-in (${code})${description ? `: ${description}` : ""}`, ADVICE.get(code) ?? ""];
  throw new OAuthError(said.filter(Boolean).map(sentence).join(" "), {
    code,
    documentationUrl: clean(fields.error_uri),
  });
}

export function textIn(reply: OAuthReply, field: string): string {
  const value = reply.fields[field];
  if (typeof value !== "string" || value === "") throw missingField(reply, field);
  return value;
}

/** A field that counts seconds, in milliseconds. */
export function durationIn({ fields }: OAuthReply, field: string): number | undefined {
  const seconds = Number(fields[field]);
  return seconds > 0 && seconds < 1e10 ? seconds * 1000 : undefined;
}

export function readTokens(reply: OAuthReply): UserTokens {
  throwIfRefused(reply);
  const { scope, refresh_token } = reply.fields;
  const life = durationIn(reply, "expires_in");
  const refreshLife = durationIn(reply, "refresh_token_expires_in");
  return {
    version: 1,
    token: textIn(reply, "access_token"),
    scopes: typeof scope === "string" ? commaList(scope) : [],
    ...(life && { expiresAt: timeAfter(life) }),
    ...(typeof refresh_token === "string" && refresh_token !== "" && { refreshToken: refresh_token }),
    ...(refreshLife && { refreshTokenExpiresAt: timeAfter(refreshLife) }),
  };
}

/** On the local clock, since that is what it will be compared with. */
export function timeAfter(duration: number): string {
  return new Date(Date.now() + duration).toISOString();
}
