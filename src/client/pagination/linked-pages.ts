import { ArgumentError, PaginationError } from "../../errors/index.js";
import type { ApiRequest } from "../contracts/api-request.js";
import { describeRequest } from "../observers/reporter.js";
import { hasCursor, isScim, numberIn, pageKey, queryOf, sizeField, withField } from "./links.js";
import type { Page } from "./page.js";
import { hasPageNumbers, type ListContext, pageSize, type RawPage, readPage } from "./page-reader.js";
import type { PageSource, WalkOptions } from "./paginator.js";
import { ProgressCheck } from "./progress.js";
import { readAhead } from "./read-ahead.js";
import { hasMoved, type Step, stepOver } from "./step.js";
import { fromCursor, startOf, toCursor, type WalkState } from "./walk-state.js";

/** GitHub refuses more requests at once than this. */
const WIDEST_READ_AHEAD = 100;

/** The pages of a list whose replies link each to the next. */
export class LinkedPages<T, Data> implements PageSource<T, Data> {
  readonly #context: ListContext;

  constructor(context: ListContext) {
    this.#context = context;
  }

  async *walk(options: WalkOptions): AsyncGenerator<Page<T, Data>> {
    const request = await this.#context.prepare();
    const { operation } = request;
    const first = this.#firstPath(request, options.limit);
    const { from } = options;
    const isResumed = from !== undefined;
    let state = isResumed ? fromCursor(from, first, operation) : startOf(first, operation);
    const visited = new Set(isResumed ? [pageKey(first)] : []);
    const progress = new ProgressCheck();
    let told = false;

    for await (const raw of this.#rawPages(request, state, visited, options)) {
      const step = stepOver(raw, state, operation);
      if (step.loss !== undefined && !told) {
        told = true;
        options.onTruncated();
        this.#context.reporter.log("warn", () => `the list at ${describeRequest(request)} is truncated: ${step.loss}`);
      }
      // Whoever takes one page for each cursor would otherwise go round for ever.
      if (isResumed && step.next && visited.has(pageKey(step.next.path))) throw linksBack(request);
      yield this.#toPage(request, raw, step);
      if (step.next === undefined) return;
      progress.add(raw.ends, () => `The list at ${describeRequest(request)}`);
      state = step.next;
    }
  }

  async page(number: number): Promise<Page<T, Data>> {
    const request = await this.#context.prepare();
    const { operation } = request;
    const first = this.#firstPath(request, Number.POSITIVE_INFINITY);
    const notNumbered = (): ArgumentError =>
      new ArgumentError("page", `${operation.name ?? operation.id} has no numbered pages. Walk it with pages().`);
    let path = first;
    if (isScim(first)) {
      const size = pageSize(first, operation);
      path = withField(withField(first, "count", size), "startIndex", (number - 1) * size + 1);
    } else if (hasPageNumbers(operation)) {
      path = withField(first, "page", number);
    } else if (number > 1) {
      throw notNumbered();
    }
    const raw = await readPage(this.#context, request, path, true);
    // A route that pages by cursor ignores the number, and gives its first page.
    const { next } = raw.links;
    if (operation.raw && !isScim(path) && number > 1 && next && numberIn(next, "page") !== number + 1)
      throw notNumbered();
    return this.#toPage(request, raw, stepOver(raw, startOf(path, operation), operation));
  }

  /** Follows the links for as long as the reader asks for more. */
  async *#rawPages(
    request: ApiRequest,
    start: WalkState,
    visited: Set<string>,
    options: WalkOptions,
  ): AsyncGenerator<RawPage> {
    const load = (path: string, isFirst = false): Promise<RawPage> => {
      const key = pageKey(path);
      if (visited.has(key)) throw linksBack(request);
      visited.add(key);
      return readPage(this.#context, request, path, isFirst);
    };

    let raw = await load(start.path, options.from === undefined);
    yield raw;
    for await (const ahead of this.#pagesAhead(request, raw, options)) {
      const before = raw;
      raw = ahead;
      visited.add(pageKey(raw.path));
      yield raw;
      // The pages still to come may be older than the change, and so leave a gap after this one.
      if (hasMoved(before, raw)) break;
    }
    // After reading ahead, this finds the pages that were added in the meantime.
    while (raw.links.next !== undefined) {
      raw = await load(raw.links.next);
      yield raw;
    }
  }

  /** The pages after `raw`, side by side, if the reader wants that and the links give their numbers. */
  #pagesAhead(request: ApiRequest, raw: RawPage, { concurrency, limit }: WalkOptions): AsyncIterable<RawPage> | [] {
    const { next } = raw.links;
    if (concurrency === 1 || next === undefined || hasCursor(next)) return [];
    const first = numberIn(next, "page");
    const linked = numberIn(raw.links.last, "page");
    if (linked === undefined || first !== (numberIn(raw.path, "page") ?? 1) + 1) return [];

    const { cap = Number.POSITIVE_INFINITY } = request.operation;
    const size = pageSize(raw.path, request.operation);
    const last = Math.min(linked, first - 2 + Math.ceil(limit / size), Math.ceil(cap / size));
    return readAhead({ first, last, width: Math.min(concurrency, WIDEST_READ_AHEAD) }, request.signal, (n, signal) =>
      readPage(this.#context, { ...request, signal }, withField(next, "page", n), false),
    );
  }

  #toPage(request: ApiRequest, raw: RawPage, { items, next, totalPages }: Step): Page<T, Data> {
    return {
      items: items as T[],
      next: next && toCursor(next, this.#pathOf(request), request.operation),
      totalCount: raw.totalCount,
      totalPages,
      incomplete: raw.incomplete,
      data: raw.data as Data | undefined,
      response: raw.response,
    };
  }

  /** Asks for the largest useful page, unless the caller chose a size. */
  #firstPath(request: ApiRequest, limit: number): string {
    const { query, maxPerPage = 100 } = request.operation;
    const path = this.#pathOf(request);
    const field = sizeField(path);
    if (!(isScim(path) || query?.includes(field)) || queryOf(path).has(field)) return path;
    const size = Math.min(this.#context.perPage, maxPerPage);
    // A page number means other items at another size.
    return withField(path, field, numberIn(path, "page") ? size : Math.min(size, limit));
  }

  #pathOf({ url }: ApiRequest): string {
    return url.slice(this.#context.apiRoot.length);
  }
}

function linksBack(request: ApiRequest): PaginationError {
  return new PaginationError(`The pages of ${describeRequest(request)} link back to one that was already read.`);
}
