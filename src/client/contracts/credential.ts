import type { HttpError } from "../../errors/index.js";
import type { ApiRequest } from "./api-request.js";
import type { AuthStrategy } from "./auth.js";
import type { Operation } from "./operation.js";

/** What lets cache entries outlive a token. With none of it, a token shares its entries with no other. */
export interface Caller {
  /** A name for all the tokens that see the same things, such as those of one installation. It holds no secret. */
  principal?: string;
  /** Set for a token that the program gave us. Only `cacheScope` can say whose it is. */
  isPlainToken?: true;
  /** The `Authorization` headers that this one has replaced, the latest first. */
  formerAuthorizations?: string[];
}

export interface Credential extends Caller {
  /** The value of the `Authorization` header. */
  authorization: string;
  /** Whose limits it spends, where that outlives the token itself: an installation, say. */
  identity?: string;
  /** The installation that the token is for, where `appAuth` made it. */
  installationId?: number;
  /** Text beside the header's own value that must never be shown, such as a password. */
  secrets?: string[];
}

/** What a strategy is to the client. `connection` is the one in use, for a strategy that must call GitHub. */
export interface Authenticator<Connection = unknown> extends AuthStrategy {
  readonly authorize: (
    request: ApiRequest,
    connection: Connection,
  ) => Credential | undefined | Promise<Credential | undefined>;
  /** After a 401: the milliseconds to wait before trying again, or `undefined` to give up. */
  readonly recover?: (refusal: Refusal) => number | undefined | Promise<number | undefined>;
  /** Whose an `Authorization` header is, on an `unsigned` request that another library has signed for this strategy. */
  readonly identify?: ((authorization: string) => Promise<Caller | undefined>) | undefined;
  /** What to ask to test the credentials, where `GET /rate_limit` does not take them. */
  readonly probe?: Operation;
}

export interface Refusal {
  request: ApiRequest;
  /** The very object that `authorize` gave. */
  credential: Credential;
  error: HttpError;
  /** How many times this call has been refused, this time included. */
  count: number;
}
