// Applies the policies to a request. `send` waits in the queue, makes an attempt, and decides whether to make another.

import { GitHubError, RateLimitError, UnauthorizedError } from "../../errors/index.js";
import { fingerprint } from "../../support/fingerprint.js";
import { orAbort, sleep } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { AttemptListener, AttemptOutcome, Permit } from "../contracts/attempt.js";
import type { Credential } from "../contracts/credential.js";
import type { Reply, Success } from "../contracts/reply.js";
import type { Settings } from "../contracts/settings.js";
import { reportRateLimit, reportRequest, reportResponse, reportRetry } from "../observers/events.js";
import { callEvent, Reporter } from "../observers/reporter.js";
import { exchange } from "../transport/exchange.js";
import { errorIn } from "../transport/reply-error.js";
import type { Bucket } from "./bucket.js";
import { Cache, confirms } from "./cache.js";
import { type History, MOST_REFUSALS, newHistory } from "./history.js";
import { isLag, lagIn } from "./lag.js";
import { assumedWait, mayWait, Pacer } from "./pacing.js";
import { limitOf, pausesAfter } from "./pauses.js";
import { Quotas, readQuota } from "./quota.js";
import { isSafeToResend, isTransient, markOutcomeUnknown, mayHaveActed, retryDelay } from "./retry.js";
import { identityOf, type Signed, type Signer, sign, toAttempt } from "./signing.js";

interface Failure {
  error: GitHubError;
  /** The credential that was sent, if it was GitHub itself that answered. */
  credential?: Credential | undefined;
  /** What to give if there is no further attempt, for an error that the reply's reader reports. */
  result?: Success;
}

/** An attempt that pacing has let through. */
interface Admission {
  signed: Signed;
  bucket: Bucket;
  /** The credential's key in the pacing store. */
  key: string;
  permit: Permit | undefined;
}

/** After this long in the queue, a credential may have expired. */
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
    this.#cache = settings.cache ? new Cache(settings.cache, settings, this.reporter) : undefined;
  }

  /** Tries until the request succeeds, or no policy allows another attempt. */
  async send(request: ApiRequest, signer: Signer, listener?: AttemptListener): Promise<Success> {
    const history = newHistory();
    try {
      for (;;) {
        const admission = await this.#admit(request, signer, history);
        let outcome: Success | Failure | undefined;
        try {
          outcome = await this.#attempt(request, admission, history, listener).finally(admission.permit?.release);
        } finally {
          const wasRefused = outcome && "error" in outcome && !mayHaveActed(outcome.error);
          if (request.isWrite && !wasRefused) await this.#cache?.invalidate(request, admission.signed);
        }
        if (!("error" in outcome)) return outcome;

        request.signal?.throwIfAborted();
        history.uncertain ||= request.isWrite && mayHaveActed(outcome.error);
        const delay = await this.#delayAfter(outcome, request, signer, history);
        if (delay === undefined) {
          if (outcome.result) return outcome.result;
          throw outcome.error;
        }
        reportRetry(this.reporter, request, outcome.error, history.attempts, delay);
        await sleep(delay, request.signal);
      }
    } catch (error) {
      if (history.uncertain && error instanceof GitHubError && !request.signal?.aborted) {
        markOutcomeUnknown(error, mayHaveActed(error) ? "GitHub" : "An earlier attempt");
      }
      throw error;
    }
  }

  async #admit(request: ApiRequest, signer: Signer, history: History): Promise<Admission> {
    const signed = await sign(request, signer);
    const key = this.#pacingKey(identityOf(signed));
    const bucket = this.quotas.bucketOf(request, key, signed.credential?.installationId);
    if (!this.#pacer || request.foreign) return { signed, bucket, key, permit: undefined };

    const queuedAt = Date.now();
    const permit = await this.#pacer.admit(request, key, bucket, history);
    try {
      return { signed: Date.now() - queuedAt < LONG_WAIT ? signed : await sign(request, signer), bucket, key, permit };
    } catch (error) {
      permit.release();
      throw error;
    }
  }

  async #attempt(
    request: ApiRequest,
    { signed, bucket, key, permit }: Admission,
    history: History,
    listener: AttemptListener | undefined,
  ): Promise<Success | Failure> {
    const lookup = await this.#cache?.lookUp(request, signed);
    const attempt = toAttempt(request, signed, ++history.attempts, lookup?.entry?.etag);

    reportRequest(this.reporter, attempt);
    const sentAt = Date.now();
    const booking = { key, bucket, known: bucket.figure };
    const record = (outcome: AttemptOutcome): void => {
      const charge = this.quotas.record(attempt, outcome, booking);
      permit?.settle?.(outcome, charge);
      listener?.(outcome);
    };
    let reply: Reply;
    try {
      reply = await exchange(attempt, this.#settings);
    } catch (error) {
      record({ error: error instanceof GitHubError ? error : undefined, duration: Date.now() - sentAt });
      if (!(error instanceof GitHubError)) throw error;
      return { error };
    } finally {
      history.elapsed += Date.now() - sentAt;
    }
    const now = Date.now();
    const quota = readQuota(request, reply, bucket);
    const wait = assumedWait(this.#settings.pacing, history);
    const error = confirms(reply, lookup) ? undefined : errorIn(reply, attempt, bucket.resource, wait);
    record({ reply, quota, error, duration: now - sentAt });
    this.#pacer?.queues.observe(reply.status, quota !== undefined);
    reportResponse(this.reporter, attempt, reply, now - sentAt);

    // The pause is stored before the slot is released, so that the queued calls see it.
    const pauses = pausesAfter(reply, quota, error, wait, now);
    if (pauses.length > 0 && !request.foreign) await this.#pacer?.pause(key, pauses, reply.apiHeaders, request.signal);

    const isPartlyApplied = error && reply.status < 300 && request.operation.partlyApplied?.(reply.text);
    if (error && !isPartlyApplied) return { error, credential: reply.foreign ? undefined : signed.credential };
    const settled = lookup && this.#cache ? await this.#cache.settle(lookup, reply) : reply;
    const result = Object.assign(settled, { quota, secrets: attempt.secrets });
    const lag = lagIn(reply, attempt);
    return lag ? { error: lag, result } : result;
  }

  /** The wait before the next attempt, or `undefined` if there is to be none. */
  async #delayAfter(
    { error, credential }: Failure,
    request: ApiRequest,
    signer: Signer,
    history: History,
  ): Promise<number | undefined> {
    const canResend = isSafeToResend(request, error);

    if (error instanceof RateLimitError) {
      history.limitRefusals++;
      const willWait = canResend && mayWait(this.#settings.pacing, error.retryAfter, history);
      reportRateLimit(this.reporter, request, { ...limitOf(error), willWait });
      history.waited += error.retryAfter;
      return willWait ? error.retryAfter : undefined;
    }

    if (error instanceof UnauthorizedError && credential && signer.recover) {
      // The strategy hears of it even if this call ends here, so that the next gets a new token.
      const refusal = { request, credential, error, count: ++history.authRefusals };
      const delay = await orAbort(signer.recover(refusal), request.signal);
      if (delay !== undefined && canResend && history.authRefusals <= MOST_REFUSALS) return delay;
    }

    if (!canResend || !request.retry) return undefined;
    history.failures++;
    const delay = retryDelay(request.retry, error, { ...history, now: Date.now(), random: Math.random() });
    if (delay === undefined) return undefined;
    history.elapsed += delay;
    const verdict = request.retry.shouldRetry?.({ ...callEvent(request), error, attempt: history.attempts });
    return ((await orAbort(verdict, request.signal)) ?? (isTransient(error) || isLag(request, error)))
      ? delay
      : undefined;
  }

  #pacingKey(identity: string): string {
    if (this.#lastKey.identity !== identity) {
      this.#lastKey = { identity, key: fingerprint(this.#settings.hosts.api, identity) };
    }
    return this.#lastKey.key;
  }
}
