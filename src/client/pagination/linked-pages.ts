import { ArgumentError, PaginationError } from "../../errors/index.js";
import { isRecord } from "../../errors/is-record.js";
import { withoutQuery } from "../redact.js";
import { describeRequest } from "../reporter.js";
import type { ApiRequest } from "../request/api-request.js";
import { decodeCursor, encodeCursor } from "./cursor.js";
import { hasCursor, numberIn, withNumber } from "./links.js";
import type { Page } from "./page.js";
import { type ListContext, pageSize, type RawPage, readPage } from "./page-reader.js";
import type { PageSource, WalkOptions } from "./paginator.js";
import { readAhead } from "./read-ahead.js";

/** Where a walk stands before a page. This is the `state` of a stored cursor. */
interface Place {
  /** The page's path and query below the API's root. */
  path: string;
  /** How many items come before it; `null` if the walk began at a cursor of the caller's. */
  position: number | null;
  /** The `node_id`s on the page before. */
  previous: string[];
  /** Whether an earlier page was incomplete. */
  incomplete: boolean;
}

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
    let place =
      options.from === undefined
        ? startOf(this.#firstPath(request, options.limit), request)
        : decodeCursor(options.from, this.#listName(request), isPlace);
    let told = false;
    for await (const raw of this.#rawPages(request, place.path, options)) {
      const { page, next, truncated } = this.#turn(request, raw, place);
      if (truncated && !told) {
        told = true;
        options.onTruncated();
        this.#context.reporter.log("warn", () => `GitHub cut short the list at ${describeRequest(request)}`);
      }
      yield page;
      if (next === undefined) return;
      place = next;
    }
  }

  async page(number: number): Promise<Page<T, Data>> {
    const request = await this.#context.prepare();
    const first = this.#firstPath(request, Number.POSITIVE_INFINITY);
    const isNumbered = request.operation.query?.includes("page");
    if (!isNumbered && number > 1) {
      throw new ArgumentError("page", `${request.operation.id} has no numbered pages. Walk it with pages().`);
    }
    const path = isNumbered ? withNumber(first, "page", number) : first;
    return this.#turn(request, await readPage(this.#context, request, path), startOf(path, request)).page;
  }

  /** Follows the links for as long as the reader asks for more. */
  async *#rawPages(request: ApiRequest, start: string, { concurrency, limit }: WalkOptions): AsyncGenerator<RawPage> {
    const visited = new Set<string>();
    const load = (path: string, signal = request.signal): Promise<RawPage> => {
      if (visited.has(path)) {
        throw new PaginationError(`The pages of ${describeRequest(request)} link back to one that was already read.`);
      }
      visited.add(path);
      return readPage(this.#context, { ...request, signal }, path);
    };

    let raw = await load(start);
    yield raw;
    const { next } = raw.links;
    const first = numberIn(next, "page");
    const lastLinked = numberIn(raw.links.last, "page");
    if (concurrency > 1 && next && first && lastLinked && !hasCursor(next)) {
      const last = Math.min(lastLinked, first - 2 + Math.ceil(limit / pageSize(start, request.operation)));
      const range = { first, last, width: Math.min(concurrency, WIDEST_READ_AHEAD) };
      for await (raw of readAhead(range, request.signal, (n, signal) => load(withNumber(next, "page", n), signal)))
        yield raw;
    }
    // After reading ahead, this finds the pages that were added in the meantime.
    while (raw.links.next !== undefined) {
      raw = await load(raw.links.next);
      yield raw;
    }
  }

  /** The page that the caller sees, and where the walk stands after it. */
  #turn(
    request: ApiRequest,
    raw: RawPage,
    place: Place,
  ): { page: Page<T, Data>; next: Place | undefined; truncated: boolean } {
    const { cap = Number.POSITIVE_INFINITY } = request.operation;
    const { totalCount, links } = raw;
    const position = place.position === null ? null : place.position + raw.items.length;
    const atCap = position !== null && position >= cap;
    // Search links to pages beyond its cap, and then refuses them.
    const nextPath = atCap && totalCount !== undefined ? undefined : links.next;
    const fallsShort = totalCount === undefined ? atCap : position !== null && position < totalCount;
    const incomplete = place.incomplete || raw.incomplete;
    const previous = raw.nodeIds.filter((id) => id !== undefined);
    const next = nextPath === undefined ? undefined : { path: nextPath, position, previous, incomplete };

    // An item that is added during a walk pushes the last one of a page on to the next.
    const seen = new Set<string | undefined>(place.previous);
    const pageNumber = numberIn(raw.path, "page") ?? (place.position === 0 ? 1 : undefined);
    const isLast = links.next === undefined && (raw.items.length > 0 || pageNumber === 1);
    const page: Page<T, Data> = {
      items: raw.items.filter((_, index) => !seen.has(raw.nodeIds[index])) as T[],
      next: next && encodeCursor(this.#listName(request), next),
      totalCount,
      totalPages: isLast ? pageNumber : numberIn(links.last, "page"),
      incomplete: raw.incomplete,
      data: raw.data as Data | undefined,
      response: raw.response,
    };
    return { page, next, truncated: incomplete || (next === undefined && fallsShort) };
  }

  /** Asks for the largest useful page, unless the caller chose a size. */
  #firstPath({ url, operation }: ApiRequest, limit: number): string {
    const path = url.slice(this.#context.apiRoot.length);
    if (!operation.query?.includes("per_page") || /[?&]per_page=/.test(path)) return path;
    const size = Math.min(this.#context.perPage, operation.maxPerPage ?? 100);
    // A page number means other items at another size.
    return withNumber(path, "per_page", numberIn(path, "page") ? size : Math.min(size, limit));
  }

  #listName({ url, operation }: ApiRequest): string {
    return `${withoutQuery(url.slice(this.#context.apiRoot.length)).toLowerCase()}#${operation.items ?? ""}`;
  }
}

function startOf(path: string, { operation }: ApiRequest): Place {
  const position = hasCursor(path) ? null : ((numberIn(path, "page") ?? 1) - 1) * pageSize(path, operation);
  return { path, position, previous: [], incomplete: false };
}

function isPlace(state: unknown): state is Place {
  if (!isRecord(state)) return false;
  const { path, position, previous, incomplete } = state;
  const staysBelowRoot =
    typeof path === "string" && /^\/\S*$/.test(path) && !/\\|\/(\.|%2e){2}(\/|$)/i.test(withoutQuery(path));
  return (
    staysBelowRoot &&
    (position === null || typeof position === "number") &&
    Array.isArray(previous) &&
    typeof incomplete === "boolean"
  );
}
