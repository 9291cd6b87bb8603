// ky's hooks, by shape: ky's own declarations are for ES modules alone, so CommonJS programs could not read them.

/** Declared as methods, so that a hook typed with ky's narrower parameters fits. */
interface Signatures {
  beforeRequest(request: Request, options: RequestInit, state: { retryCount: number }): unknown;
  afterResponse(request: Request, options: RequestInit, response: Response, state: { retryCount: number }): unknown;
}

/** The part of ky's options that a client passes on. */
export interface KyOptions {
  /** They run once for each attempt, and see the credential. What one throws ends the call. */
  hooks?:
    | {
        /** Each may change the request, or give a `Request` to send or a `Response` to read in its place. */
        beforeRequest?: readonly Signatures["beforeRequest"][] | undefined;
        /** Each gets the reply after any redirects, and may give a `Response` to read in its place. */
        afterResponse?: readonly Signatures["afterResponse"][] | undefined;
      }
    | undefined;
}

/** @internal */
export type KyHooks = { [Name in keyof Signatures]: readonly Signatures[Name][] };
