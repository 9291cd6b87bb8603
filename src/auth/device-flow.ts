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
/** These end the flow whatever life and interval the server names. */
const LONGEST_LIFE = 60 * 60_000;
const MOST_POLLS = 1000;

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
  const expiresAt = timeAfter(Math.min(durationIn(start, "expires_in") ?? USUAL_LIFE, LONGEST_LIFE));
  const shown = { userCode: textIn(start, "user_code"), verificationUri: textIn(start, "verification_uri"), expiresAt };
  await orAbort(onVerification(shown), signal);

  const timeLeft = (): number => Math.max(0, Date.parse(expiresAt) - Date.now());
  for (let polls = 1, interval = durationIn(start, "interval") ?? STEP; ; polls++) {
    await sleep(Math.min(interval, timeLeft()), signal);
    const reply = await post(connection, POLL, params, signal);
    const { fields } = reply;
    const isPending = fields.error === "authorization_pending" || fields.error === "slow_down";
    if (fields.error === "slow_down") interval = Math.max(interval + STEP, durationIn(reply, "interval") ?? 0);
    // GitHub has two names for an expired code, and callers get one.
    if (fields.error === "token_expired" || (isPending && (timeLeft() === 0 || polls === MOST_POLLS))) {
      throwIfRefused({ ...reply, fields: { error: "expired_token" } });
    }
    if (!isPending) return readTokens(reply);
  }
}
