import { TimeoutError } from "../../errors/index.js";
import { ignore, onAbort, startTimeout } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import { describeRequest } from "../observers/reporter.js";

/** Ends one attempt when its time runs out or its caller aborts, even if `fetch` ignores its signal. */
export class Watchdog {
  readonly #controller = new AbortController();
  readonly #request: ApiRequest;
  readonly #forgetCaller: () => void;
  #stopTimer = ignore;
  #interrupt: (reason: unknown) => void = ignore;
  #closed = false;

  constructor(request: ApiRequest) {
    this.#request = request;
    this.#forgetCaller = onAbort(request.signal, () => this.abort(request.signal?.reason));
    this.restart();
  }

  /** Aborts with the caller's reason or a `TimeoutError`. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Gives the attempt its whole time again, as progress on a transfer does. */
  restart(): void {
    this.#stopTimer();
    if (this.#closed) return;
    const { timeout } = this.#request;
    this.#stopTimer = startTimeout(timeout, () =>
      this.abort(new TimeoutError(`${describeRequest(this.#request)} timed out after ${timeout} ms.`)),
    );
  }

  /** Stops the clock while it is the caller who is slow. */
  pause(): void {
    this.#stopTimer();
  }

  /** Settles as `step` does, unless the attempt is ended first. One step is watched at a time. */
  watch<T>(step: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.signal.aborted) reject(this.signal.reason);
      this.#interrupt = reject;
      step.then(resolve, reject);
    });
  }

  abort(reason: unknown): void {
    this.close();
    this.#interrupt(reason);
    this.#controller.abort(reason);
  }

  close(): void {
    this.#closed = true;
    this.#stopTimer();
    this.#forgetCaller();
  }
}
