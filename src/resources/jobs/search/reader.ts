import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { Page } from "../../../client/pagination/page.js";
import { checkNames, choiceOption } from "../../../errors/arguments.js";
import { ArgumentError, PaginationError } from "../../../errors/index.js";
import { fingerprint } from "../../../support/fingerprint.js";
import { isRecord } from "../../../support/values.js";
import { checkText, ifFound } from "../job.js";
import { GET_JOINING_DATE } from "../narrow-operations.js";
import type { SearchKind } from "./kinds.js";
import { parseQuery, type Query } from "./query.js";
import { type Span, toSeconds } from "./span.js";
import { type Batch, type Hit, MOST_MISPLACED, PAGE_SIZE, type Reader } from "./strategy.js";

export interface SearchParams {
  q: string;
  sort?: string | undefined;
  order?: "asc" | "desc" | undefined;
  advanced_search?: string | boolean | undefined;
}

export type ItemHit<T> = Hit & { item: T };

/** A query that timed out often completes when asked again. */
const TRIES_WHEN_INCOMPLETE = 3;

/** One caller's search, asked of GitHub a span and a page at a time. */
export class SearchReader<T, Data> implements Reader<ItemHit<T>> {
  readonly query: Query;
  /** `undefined` where GitHub cannot sort by date. */
  readonly order: "asc" | "desc" | undefined;
  /** Names this search in its cursors. */
  readonly name: string;
  /** The last reply. */
  page: Page<T, Data> | undefined;
  /** The pages read so far. */
  reads = 0;
  /** The first hit of the last query, with its date if that has been asked for. */
  #firstHit: Hit | undefined;
  readonly #connection: Connection;
  readonly #kind: SearchKind<T>;
  readonly #params: SearchParams;
  readonly #options: RequestOptions | undefined;

  constructor(connection: Connection, kind: SearchKind<T>, params: SearchParams, options: RequestOptions | undefined) {
    checkSearchParams(kind, params);
    const { q, sort = kind.sorts[0], order = "desc", advanced_search } = params;
    this.order = sort === undefined ? undefined : choiceOption("order", order, ["asc", "desc"]);
    const syntax = String(advanced_search) === "true" ? "advanced" : "either";
    this.query = parseQuery(q, kind.field(sort), kind.names.includes("advanced_search") ? syntax : "classic");
    this.name = `${kind.method}#${fingerprint(q, sort ?? "", this.order ?? "", syntax).slice(0, 16)}`;
    this.#connection = connection;
    this.#kind = kind;
    this.#params = { ...params, sort, order: this.order };
    this.#options = options;
  }

  async read(span: Span, number: number): Promise<Batch<ItemHit<T>>> {
    const params = { ...this.#params, q: this.query.within(span), per_page: PAGE_SIZE };
    const operation = { ...this.#kind.operation, name: this.#kind.method };
    const list = this.#connection.list<T, Data>(operation, params, this.#options);
    let page = await list.page(number);
    for (let tries = 1; tries < TRIES_WHEN_INCOMPLETE && hasTimedOut(page); tries++) page = await list.page(number);
    this.page = page;
    this.reads++;
    const hits = page.items.map((item) => ({ ...this.#kind.describe(item, this.#params.sort), item }));
    const strays = hits.filter(({ time }) => isOutside(span, time)).length;
    if (this.query.hasLooseOr && strays > 0) {
      throw new PaginationError(
        'GitHub applied the date range to only one side of the OR. Pass advanced_search: "true".',
      );
    }
    if (strays > MOST_MISPLACED || (number === 1 && (await this.#startsOutside(span, hits[0])))) {
      throw new PaginationError(
        `The server ignored the date range at GET ${page.response.url}, so ${this.#kind.method} cannot reach every hit.`,
      );
    }
    return { hits, total: page.totalCount ?? hits.length };
  }

  /** For hits that show no date. A new range usually starts with another hit, and then no date is asked for. */
  async #startsOutside(span: Span, first: Hit | undefined): Promise<boolean> {
    if (!first || first.time !== undefined) return false;
    const before = this.#firstHit;
    const isNarrowed = span.from !== this.query.span.from || span.to !== this.query.span.to;
    const isSuspect = isNarrowed && (before === undefined || before.key === first.key);
    const time = isSuspect ? (before?.time ?? (await this.timeOf(first))) : undefined;
    this.#firstHit = { key: first.key, time };
    return isOutside(span, time);
  }

  /** A user hit shows no date. Asking for one costs a request in a thousand hits, and none of search's quota. */
  async timeOf({ time, login }: Hit): Promise<number | undefined> {
    if (time !== undefined || login === undefined) return time;
    const { media, query, ...options } = this.#options ?? {};
    const user = await ifFound(
      this.#connection.call<{ created_at: string }>(GET_JOINING_DATE, { username: login }, options),
    );
    return toSeconds(user?.created_at);
  }
}

function checkSearchParams<T>({ method, names, sorts }: SearchKind<T>, params: SearchParams): void {
  if (isRecord(params) && params.sort !== undefined && !sorts.includes(params.sort)) {
    const choice = sorts.length > 0 ? `can only be ${sorts.join(" or ")}` : "cannot be given";
    throw new ArgumentError("sort", `${method} goes by date, so "sort" ${choice}. Sort the hits once you have them.`);
  }
  checkNames(params, ["q", "per_page", ...names], `parameter of ${method}`);
  checkText("q", params.q);
}

function isOutside({ from, to }: Span, time: number | undefined): boolean {
  return time !== undefined && (time < from || time > to);
}

function hasTimedOut({ data }: Page<unknown, unknown>): boolean {
  return isRecord(data) && data.incomplete_results === true;
}
