/** A way to sign in, made by one of the functions in `hubwright/auth`. */
export interface AuthStrategy {
  /** Which function made it, such as `app` or `basic`. */
  readonly type: string;
  /** For the client to call. Its signature is not part of the public API. */
  readonly authorize: (...context: never[]) => unknown;
}

/** Gives the token for an attempt, or `undefined` to go without. It is called for every attempt. */
export type TokenProvider = () => string | undefined | Promise<string | undefined>;

/** A token, a function that gives one, or a strategy from `hubwright/auth`. */
export type Auth = string | TokenProvider | AuthStrategy;
