// Where the policies meet. `send` is the life of a request, and `#attempt` is one try at it.
import { errorFromReply } from "../errors/from-reply.js";
import {
  GitHubError,
  type HttpError,
  RateLimitError,
  SecondaryRateLimitError,
  UnauthorizedError,
} from "../errors/index.js";
import { untilReset } from "../errors/limit-headers.js";
import { announceRequest, announceResponse, announceRetry } from "./announce.js";
import type { Authenticator, Credential } from "./auth/authenticator.js";
import type { Connection } from "./connection.js";
import { fingerprint } from "./fingerprint.js";
import { Cache, cacheKey, fromEntry, toEntry } from "./policies/cache.js";
import { EVERY_BUCKET, Pacer, SECONDARY_WAIT, type Spent } from "./policies/pacing.js";
import { type Quota, Quotas } from "./policies/quota.js";
import { isSafeToResend, isTransient, mayHaveActed, retryDelay } from "./policies/retry.js";
import { redact, redactHeaders, secretsIn } from "./redact.js";
import { Reporter, shownUrl } from "./reporter.js";
import type { ApiRequest } from "./request/api-request.js";
import type { HeaderMap } from "./request/headers.js";
import type { Settings } from "./settings.js";
import { exchange, type Reply } from "./transport/exchange.js";
import { orAbort, sleep } from "./wait.js";

/** A successful reply. */
export interface Success extends Reply {
  quota: Quota | undefined;
  /** Set when the body is the cache's, after a 304 that did not repeat the paging links. */
  linksMayBeStale?: boolean;
  /** Takes the reply out of the cache, for when its body proves unusable. */
  uncache?: () => Promise<void>;
}

/** Who signs a request. */
export interface Signer {
  auth: Authenticator;
  connection: Connection;
}

interface Failure {
  error: GitHubError;
  /** Set when it was GitHub itself that answered. */
  refused?: { credential: Credential | undefined };
}

interface History extends Spent {
  failures: number;
  limitRefusals: number;
  authRefusals: number;
  /** Milliseconds spent on attempts and on the waits after failures. */
  elapsed: number;
  /** Whether a failed attempt at a write may have been applied. */
  uncertain: boolean;
}

/** An attempt's turn to be sent. */
interface Turn {
  credential: Credential | undefined;
  headers: HeaderMap;
  /** The credential's key in the pacing store. */
  key: string;
  free: (() => void) | undefined;
}

const MOST_REFUSALS = 8;
/** After this long in line, a credential may have expired. */
const LONG_WAIT = 1000;

export class Dispatcher {
  readonly quotas = new Quotas();
  readonly reporter: Reporter;
  readonly #settings: Settings;
  readonly #pacer: Pacer | undefined;
  readonly #cache: Cache | undefined;
  #lastKey = { identity: "", key: "" };

  constructor(settings: Settings) {
    this.#settings = settings;
    this.reporter = new Reporter(settings.hooks, settings.logger);
    this.#pacer = settings.pacing ? new Pacer(settings.pacing, this.reporter) : undefined;
    this.#cache = settings.cache ? new Cache(settings.cache, this.reporter) : undefined;
  }

  /** Tries until the request succeeds, or no policy allows another attempt. */
  async send(request: ApiRequest, signer: Signer): Promise<Success> {
    const history: History = {
      attempts: 0,
      waited: 0,
      failures: 0,
      limitRefusals: 0,
      authRefusals: 0,
      elapsed: 0,
      uncertain: false,
    };
    try {
      for (;;) {
        const turn = await this.#awaitTurn(request, signer, history);
        const outcome = await this.#attempt(request, turn, history).finally(turn.free);
        if (!("error" in outcome)) return outcome;

        history.uncertain ||= request.isWrite && mayHaveActed(outcome.error);
        const delay = await this.#delayAfter(outcome, request, signer.auth, history);
        if (delay === undefined) throw outcome.error;
        announceRetry(this.reporter, request, outcome.error, history.attempts, delay);
        await sleep(delay, request.signal);
      }
    } catch (error) {
      if (history.uncertain && error instanceof GitHubError && error !== request.signal?.reason) {
        error.outcomeUnknown = true;
        error.message += " GitHub may have applied this write: check before you send it again.";
      }
      throw error;
    }
  }

  async #awaitTurn(request: ApiRequest, signer: Signer, history: History): Promise<Turn> {
    request.signal?.throwIfAborted();
    const signed = await sign(request, signer);
    if (!this.#pacer) return { ...signed, key: "", free: undefined };

    const key = this.#pacingKey(signed.credential?.identity ?? signed.headers.authorization ?? "anonymous");
    const queuedAt = Date.now();
    const free = await this.#pacer.admit(request, key, this.quotas.bucketOf(request), history);
    try {
      return { ...(Date.now() - queuedAt < LONG_WAIT ? signed : await sign(request, signer)), key, free };
    } catch (error) {
      free();
      throw error;
    }
  }

  async #attempt(request: ApiRequest, turn: Turn, history: History): Promise<Success | Failure> {
    const { signal } = request;
    const cache = this.#cache;
    const key = cache && cacheKey(request, turn.headers);
    const entry = key && !request.unconditional ? await cache.get(key, signal) : undefined;
    const headers = entry ? { ...turn.headers, "if-none-match": entry.etag } : turn.headers;
    const secrets = (): string[] => [...secretsIn(headers), ...request.secrets, ...(turn.credential?.secrets ?? [])];

    const attempt = ++history.attempts;
    const sentAt = Date.now();
    announceRequest(this.reporter, request, attempt, headers, secrets);
    let reply: Reply;
    try {
      reply = await exchange(request, headers, secrets, this.#settings);
    } catch (error) {
      if (signal?.aborted || !(error instanceof GitHubError)) throw error;
      return { error };
    } finally {
      history.elapsed += Date.now() - sentAt;
    }
    announceResponse(this.reporter, request, attempt, reply, Date.now() - sentAt, secrets);

    const quota = this.quotas.observe(request, reply.apiHeaders, Date.now());
    const isCurrent = entry !== undefined && reply.status === 304;
    const error = isCurrent ? undefined : this.#errorIn(reply, request, headers, secrets, history);
    // This comes before the turn is given up, so that the calls in line see the pause.
    await this.#pauseIfLimited(turn.key, reply, quota, error);
    if (error) return reply.foreign ? { error } : { error, refused: { credential: turn.credential } };
    if (!key) return { ...reply, quota };

    const uncache = (): Promise<void> => cache.delete(key, signal);
    if (isCurrent) return { ...fromEntry(entry, reply), quota, uncache, linksMayBeStale: !reply.headers.has("link") };
    const fresh = toEntry(reply);
    if (fresh) await cache.set(key, fresh, signal);
    return { ...reply, quota, uncache };
  }

  #errorIn(
    reply: Reply,
    request: ApiRequest,
    sent: HeaderMap,
    secrets: () => string[],
    history: History,
  ): HttpError | undefined {
    const isSuccess = reply.status >= 200 && reply.status < 300;
    const limit = isSuccess ? request.operation.limitIn?.(reply.text) : undefined;
    if (isSuccess && !limit) return undefined;
    const { pacing } = this.#settings;
    return errorFromReply({
      method: request.method,
      url: reply.url,
      status: reply.status,
      headers: redactHeaders(reply.headers, secrets()),
      // A storage host's error repeats the signature that it was sent.
      text: reply.foreign ? "" : redact(reply.text, secrets()),
      attempts: history.attempts,
      anonymous: sent.authorization === undefined,
      now: Date.now(),
      assumed: {
        resource: this.quotas.bucketOf(request),
        wait: (pacing ? pacing.secondaryWait : SECONDARY_WAIT) * 2 ** history.limitRefusals,
      },
      limit,
    });
  }

  async #pauseIfLimited(
    key: string,
    reply: Reply,
    quota: Quota | undefined,
    error: HttpError | undefined,
  ): Promise<void> {
    if (error instanceof RateLimitError && !reply.foreign) {
      const scope = error instanceof SecondaryRateLimitError ? EVERY_BUCKET : error.resource;
      await this.#pacer?.pause(key, scope, error.retryAfter);
    } else if (quota?.remaining === 0) {
      await this.#pacer?.pause(key, quota.resource, untilReset(reply.apiHeaders, Date.now()) ?? 0);
    }
  }

  /** The wait before the next attempt, or `undefined` if there is to be none. */
  async #delayAfter(
    { error, refused }: Failure,
    request: ApiRequest,
    auth: Authenticator,
    history: History,
  ): Promise<number | undefined> {
    const canResend = isSafeToResend(request, error);

    if (error instanceof RateLimitError) {
      if (!this.#pacer) return undefined;
      const willWait =
        canResend && ++history.limitRefusals <= MOST_REFUSALS && this.#pacer.canWait(error.retryAfter, history);
      this.#pacer.report(request, error.resource, error instanceof SecondaryRateLimitError, error.retryAfter, willWait);
      history.waited += error.retryAfter;
      return willWait ? error.retryAfter : undefined;
    }

    if (error instanceof UnauthorizedError && refused?.credential && auth.recover) {
      // The strategy hears of it even if this call ends here, so that the next gets a new token.
      const delay = auth.recover({ request, credential: refused.credential, error, count: ++history.authRefusals });
      return canResend && history.authRefusals <= MOST_REFUSALS ? delay : undefined;
    }

    if (!canResend || !request.retry) return undefined;
    const failure = {
      operation: request.operation.id,
      method: request.method,
      url: shownUrl(request),
      error,
      attempt: history.attempts,
    };
    if (!((await orAbort(request.retry.shouldRetry?.(failure), request.signal)) ?? isTransient(error)))
      return undefined;
    const state = { failures: ++history.failures, elapsed: history.elapsed, now: Date.now(), random: Math.random() };
    const delay = retryDelay(request.retry, error, state);
    history.elapsed += delay ?? 0;
    return delay;
  }

  #pacingKey(identity: string): string {
    if (this.#lastKey.identity !== identity) {
      this.#lastKey = { identity, key: fingerprint(this.#settings.hosts.api, identity) };
    }
    return this.#lastKey.key;
  }
}

/** An `Authorization` header of the caller's own takes the place of the client's credentials. */
async function sign(request: ApiRequest, { auth, connection }: Signer): Promise<Pick<Turn, "credential" | "headers">> {
  const { headers, signal } = request;
  const credential = headers.authorization ? undefined : await orAbort(auth.authorize(request, connection), signal);
  return { credential, headers: credential ? { ...headers, authorization: credential.authorization } : headers };
}
