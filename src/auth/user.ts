import { bearer } from "../client/config/auth.js";
import type { Connection } from "../client/connection.js";
import type { AuthStrategy } from "../client/contracts/auth.js";
import type { Authenticator, Credential, Refusal } from "../client/contracts/credential.js";
import { checkNames, invalid } from "../errors/arguments.js";
import { ArgumentError, ConnectionError, OAuthError, RateLimitError } from "../errors/index.js";
import { isRecord } from "../support/values.js";
import { codeField, optionalCode, textField } from "./fields.js";
import { post, readTokens, TOKEN_ROUTE } from "./oauth-endpoint.js";
import type { UserAuthOptions, UserTokens } from "./oauth-options.js";
import { SharedWork } from "./shared-work.js";

const REFRESH_EARLY = 5 * 60_000;
/** The least time between two refreshes, since a second one sooner than this would not help. */
const REFRESH_GAP = 60_000;
/**
 * How many replaced tokens pass their cache entries on. Only its tokens identify the user, since an id that we made up
 * would be lost with the process. Each former token costs one more look in the store after a miss.
 */
const FORMER_TOKENS = 3;

/** A user's token and what is known of it. */
interface Pair extends Credential {
  refreshToken: string | undefined;
  refreshAt: number;
  /** 0 once it is refused. */
  usableUntil: number;
  receivedAt: number;
  /** Set until `onRefresh` has taken them. */
  unsaved?: UserTokens | undefined;
  /** GitHub's refusal of the refresh token, kept so that the same refresh is not sent again. */
  spent?: OAuthError;
}

/** Signs in as a user of an app, and refreshes their token before it expires. Make one for each user, and share it. */
export function userAuth(options: UserAuthOptions): AuthStrategy {
  checkNames(options, ["clientId", "clientSecret", "tokens", "onRefresh"], "option");
  const session = new UserSession(options);
  const strategy: Authenticator<Connection> = {
    type: "user",
    authorize: (_, connection) => session.authorize(connection),
    recover: (refusal) => session.recover(refusal),
  };
  return strategy;
}

class UserSession {
  readonly #app: { client_id: string; client_secret: string | undefined };
  readonly #onRefresh: UserAuthOptions["onRefresh"];
  readonly #renewal = new SharedWork<Pair>();
  #pair: Pair;
  #host: string | undefined;

  constructor({ clientId, clientSecret, tokens, onRefresh }: UserAuthOptions) {
    this.#app = {
      client_id: codeField("clientId", clientId),
      client_secret: optionalCode("clientSecret", clientSecret),
    };
    if (typeof onRefresh !== "function") throw invalid("onRefresh", "a function that stores the new tokens", onRefresh);
    this.#onRefresh = onRefresh;
    this.#pair = toPair(tokens);
  }

  authorize(connection: Connection): Pair | Promise<Pair> {
    const { api } = connection.settings.hosts;
    this.#host ??= api;
    if (this.#host !== api) {
      throw new ArgumentError("auth", `This user's tokens belong to ${this.#host}, and are not sent to ${api}.`);
    }
    const pair = this.#pair;
    return pair.unsaved || isDue(pair) ? this.#renewal.run("", () => this.#renew(connection)) : pair;
  }

  recover({ credential, count }: Refusal): number | undefined {
    const pair = this.#pair;
    // A refresh ends the token of every call that is still on its way.
    if (credential !== pair) return count <= 2 ? 0 : undefined;
    if (pair.refreshToken === undefined || Date.now() - pair.receivedAt < REFRESH_GAP) return undefined;
    pair.refreshAt = pair.usableUntil = 0;
    return 0;
  }

  async #renew(connection: Connection): Promise<Pair> {
    await this.#save();
    const old = this.#pair;
    if (!isDue(old)) return old;
    try {
      this.#pair = await this.#refresh(connection, old);
    } catch (error) {
      if (Date.now() >= old.usableUntil) throw error;
      connection.reporter.log("warn", () => `a user's token was not refreshed, and stays in use: ${error}`);
      old.refreshAt = old.spent ? old.usableUntil : Math.min(old.usableUntil, Date.now() + REFRESH_GAP);
    }
    await this.#save();
    return this.#pair;
  }

  async #save(): Promise<void> {
    const pair = this.#pair;
    if (pair.unsaved) await this.#onRefresh(structuredClone(pair.unsaved));
    pair.unsaved = undefined;
  }

  async #refresh(connection: Connection, old: Pair): Promise<Pair> {
    if (old.spent) throw old.spent;
    const params = { ...this.#app, grant_type: "refresh_token", refresh_token: old.refreshToken };
    try {
      const tokens = readTokens(await post(connection, { id: "oauth/refresh-token", route: TOKEN_ROUTE }, params));
      const pair = toPair(tokens);
      const receivedAt = Date.now();
      const refreshAt = Math.max(pair.refreshAt, (receivedAt + pair.usableUntil) / 2);
      const formerAuthorizations = [old.authorization, ...(old.formerAuthorizations ?? [])].slice(0, FORMER_TOKENS);
      return {
        ...pair,
        identity: old.identity ?? old.authorization,
        formerAuthorizations,
        receivedAt,
        refreshAt,
        unsaved: tokens,
      };
    } catch (cause) {
      if (cause instanceof OAuthError && cause.code === "bad_refresh_token") old.spent = cause;
      const isClear =
        cause instanceof OAuthError ||
        cause instanceof RateLimitError ||
        (cause instanceof ConnectionError && !cause.outcomeUnknown);
      throw isClear ? cause : interrupted(cause);
    }
  }
}

/** An error of its own, since `outcomeUnknown` on the cause is about the refresh and not about the caller's write. */
function interrupted(cause: unknown): OAuthError {
  return new OAuthError(
    "The refresh of the user's token got no clear answer (see the error's cause), so this call was not sent. The " +
      "next call tries again; if GitHub has used up the refresh token, the user must then sign in again.",
    { code: "refresh_interrupted", cause },
  );
}

function isDue(pair: Pair): boolean {
  return pair.refreshToken !== undefined && Date.now() >= pair.refreshAt;
}

function toPair(tokens: UserAuthOptions["tokens"]): Pair {
  if (!isRecord(tokens as unknown)) throw invalid("tokens", "an object with a token", tokens);
  if ((tokens.version ?? 1) !== 1)
    throw new ArgumentError("tokens", '"tokens" was made by a newer release of hubwright.');
  checkNames(
    tokens,
    ["version", "token", "scopes", "expiresAt", "refreshToken", "refreshTokenExpiresAt"],
    "field of tokens",
  );
  const { expiresAt } = tokens;
  const usableUntil =
    expiresAt === undefined || expiresAt === null ? Number.POSITIVE_INFINITY : new Date(expiresAt).getTime();
  // A number could count seconds or milliseconds.
  if (Number.isNaN(usableUntil) || typeof expiresAt === "number")
    throw invalid("tokens.expiresAt", "an ISO time or a Date", expiresAt);
  return {
    ...bearer(textField("tokens.token", tokens.token), "tokens.token"),
    refreshToken: optionalCode("tokens.refreshToken", tokens.refreshToken ?? undefined),
    refreshAt: usableUntil - REFRESH_EARLY,
    usableUntil,
    receivedAt: 0,
  };
}
