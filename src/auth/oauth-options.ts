import type { ClientOptions } from "../client/contracts/options.js";

/**
 * What a user's sign-in gives. It is plain JSON, to be stored and given to `userAuth`;
 * every later release reads it.
 */
export interface UserTokens {
  /** The version of this format. */
  version: 1;
  token: string;
  /** The scopes granted, which may be fewer than were asked for. A GitHub App's tokens have none. */
  scopes: string[];
  /** An ISO time. It and the next two are there only for a token that expires. */
  expiresAt?: string;
  refreshToken?: string;
  refreshTokenExpiresAt?: string;
}

/** What every OAuth step takes: the app, and a client's options for reaching GitHub. */
export interface OAuthOptions
  extends Pick<
    ClientOptions,
    "baseUrl" | "webUrl" | "fetch" | "timeout" | "userAgent" | "headers" | "hooks" | "logger"
  > {
  clientId: string;
  signal?: AbortSignal | undefined;
}

export interface AuthorizeUrlOptions extends OAuthOptions {
  /** Default: the app's first callback URL. */
  redirectUri?: string | undefined;
  /** For an OAuth app. A GitHub App has permissions instead. */
  scopes?: readonly string[] | undefined;
  /** Default: 256 random bits. One of your own must be as hard to guess. */
  state?: string | undefined;
  /** The account to suggest. */
  login?: string | undefined;
  /** Whether to offer a visitor a new account. Default: true. */
  allowSignup?: boolean | undefined;
  /** `select_account` always shows the account picker. */
  prompt?: "select_account" | undefined;
}

/** Send the user to `url`, and keep the other two in their session for `exchangeCode`. */
export interface AuthorizeUrl {
  url: string;
  state: string;
  codeVerifier: string;
}

export type ExchangeCodeOptions = OAuthOptions & {
  clientSecret: string;
  /** From `createAuthorizeUrl`. */
  codeVerifier?: string | undefined;
  /** The one given to `createAuthorizeUrl`. */
  redirectUri?: string | undefined;
} & (
    | {
        /** The URL that GitHub sent the user back to, or its path and query. */
        callbackUrl: string | URL;
        /** From `createAuthorizeUrl`. If the session has lost it, the exchange is refused. */
        state: string | undefined;
        code?: undefined;
      }
    | {
        /** The code alone, where you have checked the state yourself. */
        code: string;
        callbackUrl?: undefined;
        state?: undefined;
      }
  );

/** What to show the user in the device flow. */
export interface DeviceVerification {
  userCode: string;
  /** Where to enter it. */
  verificationUri: string;
  /** An ISO time. */
  expiresAt: string;
}

export interface DeviceFlowOptions extends OAuthOptions {
  /** For an OAuth app. A GitHub App has permissions instead. */
  scopes?: readonly string[] | undefined;
  /** Shows the code to the user. It is awaited before polling starts. */
  onVerification: (verification: DeviceVerification) => unknown;
}

export interface UserAuthOptions {
  clientId: string;
  /** Not needed for tokens from the device flow. */
  clientSecret?: string | undefined;
  /** From `exchangeCode`, `deviceFlow` or `onRefresh`, or put together from your own records. */
  tokens: {
    version?: 1 | undefined;
    token: string;
    scopes?: readonly string[] | undefined;
    expiresAt?: string | Date | null | undefined;
    refreshToken?: string | null | undefined;
    refreshTokenExpiresAt?: string | Date | null | undefined;
  };
  /**
   * Stores the new tokens, since a refresh ends the old ones. They are not used until it has succeeded:
   * if it throws, the call rejects, and the next call offers them again. Calls on this strategy wait
   * for it, so it must not make one.
   */
  onRefresh: (tokens: UserTokens) => unknown;
}
