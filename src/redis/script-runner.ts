import type { Reporter } from "../client/observers/reporter.js";
import { ignore, startTimeout } from "../support/wait.js";
import type { Evaluate } from "./clients.js";
import { keyName, PROBE } from "./scripts.js";

export interface Command {
  script: string;
  /** The credential's fingerprint. */
  credential: string;
  /** The last part of each key. */
  keys: string[];
  values?: (string | number)[];
}

interface Outage {
  /** Whose keys failed. On a cluster, that is the node to wait for. */
  credential: string;
  reason: string;
  reported: boolean;
  nextProbe: number;
}

const MOST_TRIES = 3;
const PROBE_INTERVAL = 500;
/** A probe without an answer is most likely in the client's queue, where more would only pile up. */
const PROBE_TIMEOUT = 10_000;
/** A Redis that keeps coming and going is reported no more often than this. */
const WARNING_INTERVAL = 60_000;

/** Runs scripts in Redis. It never fails and never hangs: during an outage, it gives no result. */
export class ScriptRunner {
  readonly timeout: number;
  readonly #evaluate: Evaluate;
  readonly #prefix: string;
  readonly #reporter: Reporter;
  #outage: Outage | undefined;
  #nextWarning = 0;
  /** Redis's clock less `performance.now()`. */
  #clockOffset: number | undefined;

  constructor(evaluate: Evaluate, prefix: string, timeout: number, reporter: Reporter) {
    this.#evaluate = evaluate;
    this.#prefix = prefix;
    this.timeout = timeout;
    this.#reporter = reporter;
  }

  get isUp(): boolean {
    return this.#outage === undefined;
  }

  /** The script's results, or `undefined` if Redis is away. */
  async run(command: Command): Promise<number[] | undefined> {
    if (this.#outage === undefined) {
      try {
        return await this.#answerInTime(command);
      } catch (error) {
        const reason = (error instanceof Error && error.message) || String(error);
        const nextProbe = performance.now() + PROBE_INTERVAL;
        this.#outage ??= { credential: command.credential, reason, reported: false, nextProbe };
      }
    }
    this.#report(this.#outage);
    void this.#probe(this.#outage);
    return undefined;
  }

  /** Sends a command at once, so that it is ahead of a `quit()`, and ignores its result and any failure. */
  runAndForget(command: Command): void {
    this.#send(command).catch(ignore);
  }

  async #answerInTime(command: Command): Promise<number[]> {
    let stopTimer = ignore;
    const tooLate = new Promise<never>((_, reject) => {
      stopTimer = startTimeout(this.timeout, () => reject(new Error(`no answer in ${this.timeout} ms`)));
    });
    try {
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        const results = await Promise.race([this.#send(command), tooLate]);
        // A prompt answer of "stale" means that a clock has jumped, and has set the offset right.
        if (results.length > 0) return results;
      }
      throw new Error("every command is refused as stale");
    } finally {
      stopTimer();
    }
  }

  async #send({ script, credential, keys, values = [] }: Command): Promise<number[]> {
    const staleAt = performance.now() + (this.#clockOffset ?? Number.MAX_SAFE_INTEGER) + this.timeout;
    const names = keys.map((name) => keyName(this.#prefix, credential, name));
    const reply = await this.#evaluate(script, names, [Math.ceil(staleAt), ...values].map(String));
    const [now, ...results] = Array.isArray(reply) ? reply.map(Number) : [];
    if (now === undefined || [now, ...results].some(Number.isNaN)) throw new Error("an answer that is not numbers");
    this.#clockOffset = now - performance.now();
    return results;
  }

  #report(outage: Outage): void {
    if (outage.reported || performance.now() < this.#nextWarning) return;
    outage.reported = true;
    this.#nextWarning = performance.now() + WARNING_INTERVAL;
    this.#reporter.log("warn", () => `Redis failed (${outage.reason}); rate limits are kept locally until it is back`);
  }

  /** Checks whether Redis is back. Calls start this without waiting for it, so an outage needs no timer. */
  async #probe(outage: Outage): Promise<void> {
    const sentAt = performance.now();
    if (sentAt < outage.nextProbe) return;
    outage.nextProbe = sentAt + PROBE_TIMEOUT;
    const answer = await this.#send({ script: PROBE, credential: outage.credential, keys: ["probe"] }).catch(ignore);
    outage.nextProbe = answer ? 0 : performance.now() + PROBE_INTERVAL;
    // A late answer may be from a Redis that is still too slow, so the next probe decides.
    if (!answer || performance.now() - sentAt > this.timeout || this.#outage !== outage) return;
    this.#outage = undefined;
    if (outage.reported) this.#reporter.log("info", () => "Redis is back; rate limits are shared again");
  }
}
