import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { decodeCursor, encodeCursor } from "../../../client/pagination/cursor.js";
import type { Page, Paginator } from "../../../client/pagination/page.js";
import { LazyPaginator, type PageSource, type WalkOptions } from "../../../client/pagination/paginator.js";
import { ArgumentError } from "../../../errors/index.js";
import { isRecord } from "../../../support/values.js";
import { checkBounds } from "./bounds.js";
import type { SearchKind } from "./kinds.js";
import { type ItemHit, type SearchParams, SearchReader } from "./reader.js";
import { isSpan } from "./span.js";
import { Split, startSplit } from "./split.js";
import type { Strategy } from "./strategy.js";
import { Sweep, startSweep } from "./sweep.js";

/** Where a search stands before a page. This is the `state` of a stored cursor. */
interface Position {
  /** The state of the strategy that takes the next step; `undefined` at the end. */
  at: unknown;
  /** The whole search's hits, as its first reply counted them. */
  total: number | undefined;
  /** Whether hits have been left out so far. */
  cut: boolean;
}

/** Every hit of a search, past GitHub's cap. */
export function allHits<T, Data>(
  connection: Connection,
  kind: SearchKind<T>,
  params: SearchParams,
  options: RequestOptions | undefined,
): Paginator<T, Data> {
  const given = isRecord(params) ? { ...params } : params;

  async function* walk({
    from,
    onTruncated,
  }: Pick<WalkOptions, "from" | "onTruncated">): AsyncGenerator<Page<T, Data>> {
    const reader = new SearchReader<T, Data>(connection, kind, given, options);
    const { span } = reader.query;
    if (span.from > span.to) throw new ArgumentError("q", 'The dates in "q" leave no time to search.');
    const split = new Split(reader);
    const sweep = reader.order && new Sweep(reader, reader.order);
    const isPosition = (state: unknown): state is Position =>
      isRecord(state) &&
      typeof state.cut === "boolean" &&
      isRecord(state.at) &&
      isSpan(state.at.from, state.at.to) &&
      isSpan(state.at.from, state.at.end ?? state.at.to) &&
      (split.isState(state.at) || sweep?.isState(state.at) === true);
    let position: Position =
      from === undefined
        ? { at: sweep ? startSweep(span) : startSplit(span), total: undefined, cut: false }
        : decodeCursor(from, reader.name, isPosition);
    let hasWarned = false;
    let incomplete = false;
    let hits = 0;
    while (position.at !== undefined) {
      checkBounds(kind.method, { reads: reader.reads, given: hits, total: position.total ?? 0 });
      const strategy: Strategy<ItemHit<T>, unknown> = sweep?.isState(position.at) ? sweep : split;
      const { fresh, next, isCut = false, isProbe = false } = await strategy.step(position.at);
      const page = reader.page as Page<T, Data>;
      incomplete ||= isCut || (page.incomplete && !isProbe);
      position = { at: next, total: position.total ?? page.totalCount, cut: position.cut || incomplete };
      hits += fresh.length;
      if (position.cut && !hasWarned) {
        hasWarned = true;
        onTruncated();
        connection.reporter.log(
          "warn",
          () => `GitHub cut short the hits of ${kind.method} at GET ${page.response.url}`,
        );
      }
      if (fresh.length === 0 && next !== undefined) continue;
      const items = fresh.map(({ item }) => item);
      const cursor = next === undefined ? undefined : encodeCursor(reader.name, position);
      yield { ...page, items, next: cursor, totalCount: position.total, totalPages: undefined, incomplete };
      incomplete = false;
    }
  }

  return new LazyPaginator({ walk } satisfies PageSource<T, Data>, options?.signal);
}
