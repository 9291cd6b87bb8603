import { ignore, onAbort, orAbort } from "../../support/wait.js";
import type { ApiRequest } from "../contracts/api-request.js";
import { type Links, numberIn, pageKey, sizeField } from "./links.js";
import { type ListContext, type RawPage, readPage } from "./page-reader.js";

/** Given the links of the page that has just come, this names the pages to ask for before it is parsed. */
export type Ahead = (links: Links, path: string) => string[];

interface Load {
  page: Promise<RawPage>;
  /** Resolves when the reply has come, or the request has failed. */
  arrival: Promise<unknown>;
  /** Lets the reply be parsed. */
  want: () => void;
}

/** Loads the pages of one walk, and may ask for some before they are wanted. Each is parsed only when it is. */
export class PageLoader {
  readonly #context: ListContext;
  readonly #ahead: Ahead;
  readonly #loads = new Map<string, Load>();
  readonly #controller = new AbortController();
  readonly #forgetSignals: (() => void)[];

  constructor(context: ListContext, signals: (AbortSignal | undefined)[], ahead: Ahead) {
    this.#context = context;
    this.#ahead = ahead;
    this.#forgetSignals = signals.map((signal) => onAbort(signal, () => this.#controller.abort(signal?.reason)));
  }

  read(request: ApiRequest, path: string, isFirst: boolean): Promise<RawPage> {
    request.signal?.throwIfAborted();
    const { page, want } = this.#load(request, path, isFirst);
    this.#loads.delete(keyOf(path));
    want();
    return page;
  }

  /** Aborts whatever is still loading. */
  close(): void {
    for (const forget of this.#forgetSignals) forget();
    this.#controller.abort();
  }

  #load(request: ApiRequest, path: string, isFirst = false): Load {
    const known = this.#loads.get(keyOf(path));
    if (known) return known;
    const { signal } = this.#controller;
    const [wanted, want] = deferred();
    const [arrived, arrive] = deferred();
    const page = readPage(this.#context, { ...request, signal }, path, isFirst, async (links) => {
      arrive();
      await orAbort(wanted, signal);
      const [next] = this.#ahead(links, path).map((later) => this.#load(request, later));
      // A request leaves on a later turn of the event loop, which parsing would hold up.
      if (next) await Promise.race([next.arrival, nextTurn()]);
    });
    const load = { page, arrival: Promise.race([arrived, page.catch(ignore)]), want };
    this.#loads.set(keyOf(path), load);
    return load;
  }
}

function keyOf(path: string): string {
  return `${pageKey(path)} ${numberIn(path, sizeField(path))}`;
}

function deferred(): [Promise<void>, () => void] {
  let resolve = ignore;
  const promise = new Promise<void>((settle) => {
    resolve = settle;
  });
  return [promise, resolve];
}

function nextTurn(): Promise<unknown> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}
