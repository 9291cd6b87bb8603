import type { Operation } from "../client/contracts/operation.js";
import { invalid } from "../errors/arguments.js";
import { orAbort, sleep } from "../support/wait.js";
import { codeField, listField, textField } from "./fields.js";
import {
  connectionFor,
  durationIn,
  post,
  readTokens,
  TOKEN_ROUTE,
  textIn,
  throwIfRefused,
  timeAfter,
} from "./oauth-endpoint.js";
import type { DeviceFlowOptions, UserTokens } from "./oauth-options.js";

const START: Operation = { id: "oauth/create-device-code", route: "POST /login/device/code", safe: true };
const POLL: Operation = { id: "oauth/exchange-device-code", route: TOKEN_ROUTE, safe: true };
const GRANT_TYPE = "urn:ietf:params:oauth:grant-type:device_code";
/** The first interval if GitHub names none, and what each `slow_down` adds. */
const STEP = 5000;
const USUAL_LIFE = 15 * 60_000;

/**
 * Signs a user in without a browser on this machine: shows a code, and waits until they have entered it.
 *
 * @throws OAuthError if the user declines or the code expires.
 */
export async function deviceFlow(options: DeviceFlowOptions): Promise<UserTokens> {
  const connection = connectionFor(options, ["scopes", "onVerification"]);
  const { onVerification, signal } = options;
  if (typeof onVerification !== "function") throw invalid("onVerification", "a function", onVerification);
  const client_id = codeField("clientId", options.clientId);
  const scope = listField("scopes", options.scopes, textField)?.join(" ");

  const start = await post(connection, START, { client_id, scope }, signal);
  throwIfRefused(start);
  const params = { client_id, device_code: textIn(start, "device_code"), grant_type: GRANT_TYPE };
  const expiresAt = timeAfter(durationIn(start, "expires_in") ?? USUAL_LIFE);
  const shown = { userCode: textIn(start, "user_code"), verificationUri: textIn(start, "verification_uri"), expiresAt };
  await orAbort(onVerification(shown), signal);

  for (let interval = durationIn(start, "interval") ?? STEP; ; ) {
    await sleep(interval, signal);
    const reply = await post(connection, POLL, params, signal);
    const { fields } = reply;
    const isPending = fields.error === "authorization_pending" || fields.error === "slow_down";
    if (fields.error === "slow_down") interval = Math.max(interval + STEP, durationIn(reply, "interval") ?? 0);
    // GitHub has two names for an expired code, and callers get one.
    if (fields.error === "token_expired" || (isPending && Date.now() >= Date.parse(expiresAt))) {
      throwIfRefused({ ...reply, fields: { error: "expired_token" } });
    }
    if (!isPending) return readTokens(reply);
  }
}
