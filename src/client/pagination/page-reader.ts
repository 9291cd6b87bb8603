import { ConflictError, PaginationError, type ValidationIssue } from "../../errors/index.js";
import type { ReplySchema } from "../../models/standard-schema.js";
import { isRecord } from "../../support/values.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Operation } from "../contracts/operation.js";
import type { CachedReply, Success } from "../contracts/reply.js";
import type { ResponseInfo } from "../contracts/results.js";
import { describeRequest, type Reporter } from "../observers/reporter.js";
import { responseInfo, responseInfoOf } from "../replies/call.js";
import { applyToItems, decodeJson, invalidReply } from "../replies/decode.js";
import { hasCursor, isScim, type Links, numberIn, readLinks, withField } from "./links.js";
import { GITHUB_PAGE_SIZE, hasPageNumbers, meetsCap, offsetOf, pageSize } from "./offsets.js";
import type { WriteLog } from "./writes.js";

/** What a list needs of its connection. */
export interface ListContext {
  /** The request for the list's first page, without a page size unless the caller gave one. */
  prepare(): Promise<ApiRequest>;
  send<T>(request: ApiRequest, read: (reply: Success) => Promise<T>): Promise<T>;
  apiRoot: string;
  perPage: number;
  reporter: Reporter;
  writes: WriteLog;
  stable: boolean;
  itemSchema?: ReplySchema<unknown> | undefined;
}

/** One reply to a list request. */
export interface RawPage {
  /** The path and query that it was fetched from. */
  path: string;
  items: unknown[];
  /** The items as they came, since a caller's schema can drop what tells them apart. */
  originals: unknown[];
  data: unknown;
  links: Links;
  totalCount: number | undefined;
  /** The list's length in whole pages of this size, where fresh links show it. */
  totalPages: number | undefined;
  incomplete: boolean;
  response: ResponseInfo;
}

export function ssoHidesItems(headers: Headers): boolean {
  return /^partial-results/.test(headers.get("x-github-sso") ?? "");
}

/**
 * `isFirst` says that no page with items came before, so the repository may be empty.
 * `beforeParsing` is awaited as soon as the reply has come.
 */
export async function readPage(
  context: ListContext,
  template: ApiRequest,
  path: string,
  isFirst: boolean,
  beforeParsing?: (links: Links) => Promise<void>,
): Promise<RawPage> {
  const request = { ...template, url: context.apiRoot + path, listUrl: template.url };
  try {
    const page = await context.send(request, (reply) => toRawPage(context, request, path, reply, beforeParsing));
    return page ?? (await readPage(context, { ...template, unconditional: true }, path, isFirst));
  } catch (error) {
    if (!isFirst || !isEmptyRepository(error) || error === request.signal?.reason) throw error;
    return noItems(path, responseInfoOf(error));
  }
}

/** `undefined` if the reply came from the cache, and only a fresh one can tell whether a page follows. */
async function toRawPage(
  context: ListContext,
  request: ApiRequest,
  path: string,
  reply: Success,
  beforeParsing: ((links: Links) => Promise<void>) | undefined,
): Promise<RawPage | undefined> {
  const { operation } = request;
  if (reply.status === 204) return noItems(path, responseInfo(reply));

  const links = readLinks(reply.headers.get("link"), request.url, context.apiRoot);
  await beforeParsing?.(links);
  const data = await decodeJson(request, reply, context.reporter);
  const envelope = isRecord(data) ? data : {};
  const total = envelope[operation.total ?? "total_count"] ?? envelope.totalResults;
  const { items, prefix } = findItems(request, path, reply.status, data, total);

  const next = links.next ?? nextInEnvelope(path, envelope, items.length, operation);
  if (next !== undefined) {
    links.next = next;
  } else {
    const isWhole = typeof total === "number" && offsetOf(path, operation) + items.length >= total;
    const hasMore = !isWhole && mayHaveGrown(reply, path, items.length, operation);
    const isNumbered = operation.raw ? numberIn(path, "page") : hasPageNumbers(operation);
    if (envelope.has_next_page === true || (hasMore && isNumbered && !hasCursor(path))) {
      links.next = withField(path, "page", (numberIn(path, "page") ?? 1) + 1);
    } else if (hasMore) {
      return undefined;
    }
  }

  const reject = (issues: ValidationIssue[]): Error => invalidReply(request, reply.status, data, issues);
  return {
    path,
    items: await applyToItems(context.itemSchema, items, reject, prefix),
    originals: items,
    data,
    links,
    totalCount: typeof total === "number" ? total : undefined,
    totalPages: reply.linksMayBeStale ? undefined : countPages(path, links, items.length),
    incomplete: envelope.incomplete_results === true || ssoHidesItems(reply.headers),
    response: responseInfo(reply),
  };
}

/** The next page of a list that tells of it in its body, and not in a link. */
function nextInEnvelope(
  path: string,
  { startIndex, totalResults, next_cursor }: Record<string, unknown>,
  count: number,
  { query }: Operation,
): string | undefined {
  if (next_cursor && query?.includes("after")) return withField(path, "after", `${next_cursor}`);
  const index = Number(startIndex) + count;
  return isScim(path) && count > 0 && index <= Number(totalResults) ? withField(path, "startIndex", index) : undefined;
}

function isEmptyRepository(error: unknown): error is ConflictError {
  return error instanceof ConflictError && isRecord(error.body) && /repository is empty/i.test(`${error.body.message}`);
}

/** The last page has no link to itself. */
function countPages(path: string, { next, last }: Links, count: number): number | undefined {
  if (next !== undefined) return numberIn(last, "page");
  return (numberIn(path, "page") ?? 1) - (count === 0 ? 1 : 0);
}

/**
 * Whether a page may follow one of `count` items that links to none. A full last page keeps its
 * ETag when a page is added after it, so a 304 does not prove that it is still the last.
 */
export function mayHaveGrown(reply: CachedReply, path: string, count: number, operation: Operation): boolean {
  if (!reply.linksMayBeStale || meetsCap(offsetOf(path, operation), count, operation)) return false;
  const asked = pageSize(path, operation);
  // Where the size is GitHub's choice, it is one of these.
  const isSizeKnown = !operation.raw && numberIn(path, "per_page") !== undefined;
  return count === asked || (!isSizeKnown && [GITHUB_PAGE_SIZE, 50, 100].includes(count));
}

function noItems(path: string, response: ResponseInfo): RawPage {
  return {
    path,
    items: [],
    originals: [],
    data: undefined,
    links: {},
    totalCount: undefined,
    totalPages: undefined,
    incomplete: false,
    response,
  };
}

/** This holds with validation off too: a reply without its list must never read as an empty one. */
function findItems(
  request: ApiRequest,
  path: string,
  status: number,
  data: unknown,
  total: unknown,
): { items: unknown[]; prefix: string[] } {
  if (Array.isArray(data)) return { items: data, prefix: [] };
  const envelope = isRecord(data) ? data : {};
  const arrays = Object.keys(envelope).filter((key) => Array.isArray(envelope[key]));
  const { items: named = isScim(path) ? "Resources" : undefined, mayBeEmpty, raw } = request.operation;
  const key = named ?? (arrays.includes("items") ? "items" : arrays[0]);
  if (named === undefined && key !== "items" && arrays.length > 1) {
    throw new PaginationError(
      `The reply to ${describeRequest(request)} has several arrays. Name the list in the option "itemsKey".`,
    );
  }
  if (key !== undefined && arrays.includes(key)) return { items: envelope[key] as unknown[], prefix: [key] };
  if (total === 0 || (mayBeEmpty && !raw && envelope[key as string] === null)) return { items: [], prefix: [] };
  throw invalidReply(request, status, data, [{ path: key ?? "", kind: "wrong-type", message: "is not a list" }]);
}
