import { ArgumentError, PaginationError } from "../../errors/index.js";
import { isRecord } from "../../support/values.js";
import type { ApiRequest } from "../contracts/api-request.js";
import { describeRequest } from "../observers/reporter.js";
import { hasCursor, isScim, numberIn, pageKey, queryOf, sizeField, withField } from "./links.js";
import { hasPageNumbers, hasPageSize, isCounted, largestPage, offsetOf, pageSize } from "./offsets.js";
import type { Page } from "./page.js";
import { type Ahead, PageLoader } from "./page-loader.js";
import { type ListContext, type RawPage, readPage } from "./page-reader.js";
import { PageSize } from "./page-size.js";
import type { PageSource, SourcePage, WalkOptions } from "./paginator.js";
import { endsOf, ProgressCheck } from "./progress.js";
import { type Fresh, Walk, type WalkBounds } from "./walk.js";
import { fromCursor, nameOf, toCursor } from "./walk-state.js";

/** GitHub refuses more requests at once than this. */
const WIDEST_READ_AHEAD = 100;

/** The pages of a list whose replies link each to the next. */
export class LinkedPages<T, Data> implements PageSource<T, Data> {
  readonly #context: ListContext;
  readonly #bounds: WalkBounds | undefined;

  constructor(context: ListContext, bounds?: WalkBounds) {
    this.#context = context;
    this.#bounds = bounds;
  }

  async *walk(options: WalkOptions): AsyncGenerator<SourcePage<T, Data>> {
    const request = await this.#context.prepare();
    const { retry, signal } = request;
    const walk = this.#startWalk(request, this.#firstPath(request, options.limit), options.from);
    const isResumed = options.from !== undefined;
    const visited = new Set(isResumed && !walk.state?.lap.isAtStart ? [pageKey(this.#pathOf(request))] : []);
    const loader = new PageLoader(this.#context, [signal, options.stop], pagesAhead(request, walk, visited, options));
    const size = new PageSize(retry, signal);
    let progress = new ProgressCheck();
    const isVisited = (): boolean => !!walk.state && !walk.state.lap.isAtStart && visited.has(pageKey(walk.state.path));
    let isFirst = !isResumed;
    let hasWarned = false;

    try {
      while (walk.state) {
        const { path: link, lap } = walk.state;
        if (walk.hasFollowed && isVisited()) throw linksBack(request);
        const raw = await size.fit(walk.usualSize, (most, retry) =>
          loader.read({ ...request, retry }, walk.nextPath(most), isFirst),
        );
        isFirst = false;
        const fresh = walk.take(raw);
        // The walk may go back, and at another size the same number is another page.
        if (!fresh || lap.isAtStart || raw.path !== link) visited.clear();
        if (fresh && raw.path === link) visited.add(pageKey(link));

        if (walk.loss !== undefined && !hasWarned) {
          hasWarned = true;
          this.#warn(request, walk.loss, options);
        }
        // Whoever takes one page for each cursor would otherwise go round for ever.
        if (isResumed && fresh && walk.hasFollowed && isVisited()) throw linksBack(request);
        // A page that was read only to find the walk's place is not shown.
        if (fresh && (fresh.length > 0 || walk.hasFollowed || !walk.state))
          yield this.#toPage(request, raw, fresh, walk);
        if (lap.isAtStart) progress = new ProgressCheck();
        if (fresh && walk.state) progress.add(endsOf(raw.originals), () => `The list at ${describeRequest(request)}`);
      }
    } finally {
      loader.close();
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
    const walk = this.#startWalk(request, path);
    return this.#toPage(request, raw, walk.take(raw) as Fresh, walk);
  }

  /** The list's length by its first page's count, or by its last page. `undefined` if only a walk can tell. */
  async count(first: Page<T, Data>, options: Pick<WalkOptions, "onTruncated">): Promise<number | undefined> {
    const request = await this.#context.prepare();
    const { operation } = request;
    const path = this.#firstPath(request, Number.POSITIVE_INFINITY);
    const { totalCount, totalPages, items } = first;
    const origin = offsetOf(path, operation);
    if (hasCursor(path)) return undefined;
    if (totalCount !== undefined) return Math.max(0, totalCount - origin);
    // Only full pages can be multiplied, and GitHub refuses one beyond its cap.
    const size = pageSize(path, operation);
    if (totalPages === undefined || items.length !== size || !hasPageNumbers(operation)) return undefined;
    if ((totalPages - 1) * size >= (operation.cap ?? Number.POSITIVE_INFINITY)) return undefined;

    const walk = this.#startWalk(request, withField(path, "page", totalPages));
    const last = await readPage(this.#context, request, walk.nextPath(), false);
    walk.take(last);
    if (last.items.length === 0 || last.links.next !== undefined) return undefined;
    if (walk.loss !== undefined) this.#warn(request, walk.loss, options);
    return offsetOf(last.path, operation) + last.items.length - origin;
  }

  #startWalk(request: ApiRequest, first: string, cursor?: string): Walk {
    const { operation } = request;
    const { writes, stable } = this.#context;
    const from =
      cursor === undefined ? undefined : fromCursor(cursor, { name: this.#nameOf(request), list: first, operation });
    const watched = writes.watch(from ? from.writes : writes.stamp);
    return new Walk({ ...this.#bounds, first, operation, writes: watched, isStable: stable }, from);
  }

  #warn(request: ApiRequest, loss: string, { onTruncated }: Pick<WalkOptions, "onTruncated">): void {
    onTruncated();
    this.#context.reporter.log("warn", () => `the list at ${describeRequest(request)} is truncated: ${loss}`);
  }

  #toPage(request: ApiRequest, raw: RawPage, fresh: Fresh, walk: Walk): SourcePage<T, Data> {
    const { operation } = request;
    const { stamp } = this.#context.writes;
    const marks = { truncated: walk.loss !== undefined, isCareful: walk.isCareful, writes: stamp };
    const list = { name: this.#nameOf(request), list: this.#pathOf(request), operation };
    const pick = (items: unknown[]): unknown[] => fresh.map(({ index }) => items[index]);
    return {
      items: pick(raw.items) as T[],
      next: walk.state && toCursor({ ...walk.state, ...marks }, list),
      totalCount: raw.totalCount,
      totalPages: walk.totalPages,
      incomplete: raw.incomplete,
      // The overlap is the walk's own doing, so a program that reads `data` must not see it.
      data: (walk.hasFollowed ? raw.data : withItems(raw, pick(raw.originals))) as Data | undefined,
      response: raw.response,
      ...(walk.order.isByUpdate && { keys: fresh.map(({ key }) => key) }),
    };
  }

  /** Asks for the largest useful page, unless the caller chose a size. */
  #firstPath(request: ApiRequest, limit: number): string {
    const { operation } = request;
    const path = this.#pathOf(request);
    const field = sizeField(path);
    if (!hasPageSize(path, operation) || queryOf(path).has(field)) return path;
    const size = Math.min(this.#context.perPage, largestPage(operation));
    // A page number means other items at another size.
    return withField(path, field, numberIn(path, "page") ? size : Math.min(size, limit));
  }

  #nameOf({ url, givenUrl = url, operation }: ApiRequest): string {
    return nameOf(this.#pathOf({ url: givenUrl }), operation);
  }

  #pathOf({ url }: Pick<ApiRequest, "url">): string {
    return url.slice(this.#context.apiRoot.length);
  }
}

/** The pages that a reader of the whole list is sure to want after the one that has just come. */
function pagesAhead({ operation }: ApiRequest, walk: Walk, visited: Set<string>, options: WalkOptions): Ahead {
  const { ahead = 0, limit } = options;
  let room = limit;
  return ({ next, last }, path) => {
    const size = pageSize(path, operation);
    room -= size;
    if (ahead === 0 || next === undefined || !walk.hasFollowed || path !== walk.state?.path) return [];
    if (visited.has(pageKey(next)) || pageKey(next) === pageKey(path) || walk.state.lap.floor > 0) return [];
    if (!isCounted(next, operation)) return room > 0 ? [next] : [];
    if (walk.isCareful) return [];

    const number = numberIn(next, "page") ?? 0;
    const isInLine = number === (numberIn(path, "page") ?? 1) + 1;
    const linked = isInLine ? (numberIn(last, "page") ?? number) - number + 1 : 1;
    const belowCap = (operation.cap ?? Number.POSITIVE_INFINITY) - offsetOf(next, operation);
    const length = Math.min(ahead, WIDEST_READ_AHEAD, linked, Math.ceil(Math.min(room, belowCap) / size));
    return Array.from({ length }, (_, index) => (index === 0 ? next : withField(next, "page", number + index)));
  };
}

/** A page's reply, with other items in place of its own. */
function withItems({ data, originals }: RawPage, items: unknown[]): unknown {
  if (!isRecord(data)) return data && items;
  return Object.fromEntries(Object.entries(data).map(([name, value]) => [name, value === originals ? items : value]));
}

function linksBack(request: ApiRequest): PaginationError {
  return new PaginationError(`The pages of ${describeRequest(request)} link back to one that was already read.`);
}
