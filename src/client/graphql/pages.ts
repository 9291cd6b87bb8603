import { invalid } from "../../errors/arguments.js";
import { ArgumentError, GraphQLError, PaginationError } from "../../errors/index.js";
import { fingerprint } from "../../support/fingerprint.js";
import { oneLine } from "../../support/text.js";
import { isRecord } from "../../support/values.js";
import type { Connection } from "../connection.js";
import { SEARCH_CAP } from "../contracts/operation.js";
import type { RouteParams } from "../contracts/options.js";
import type { RetryPolicy } from "../contracts/policies.js";
import { damagedCursor, decodeCursor, encodeCursor, isCount } from "../pagination/cursor.js";
import type { Page } from "../pagination/page.js";
import { ssoHidesItems } from "../pagination/page-reader.js";
import { PageSize } from "../pagination/page-size.js";
import type { PageSource, WalkOptions } from "../pagination/paginator.js";
import { endsOf, MOST_STALE_PAGES, ProgressCheck } from "../pagination/progress.js";
import { resolveRetry } from "../policies/retry.js";
import { applyToItems } from "../replies/decode.js";
import { stringifyJson } from "../request/json.js";
import type { GraphQLListOptions } from "./options.js";
import { type GraphQLRequest, prepareGraphql, sendGraphql } from "./send.js";

/** Where a walk stands. It is stored inside cursors. */
interface Position {
  cursor: string;
  /** The items before it. */
  seen: number;
}

interface Plan {
  request: GraphQLRequest;
  /** The variable that takes the cursor. */
  variable: string;
  /** The fields of `pageInfo` for the walk's direction. */
  more: string;
  end: string;
  /** The variable that takes the size of a page, and its value, if the query has one. */
  size: { variable: string; usual: number } | undefined;
  /** Names the list inside its cursors. */
  list: string;
}

interface Found {
  path: string[];
  value: Record<string, unknown>;
}

/** Octokit's name for the variable, and the gh CLI's. */
const CURSOR_VARIABLES = ["$cursor", "$endCursor"];
/** A search has these in place of `totalCount`. */
const SEARCH_COUNTS = ["issueCount", "repositoryCount", "userCount", "discussionCount"];

/** The pages of one GraphQL connection. */
export class GraphQLPages<T> implements PageSource<T, unknown> {
  readonly #connection: Connection;
  readonly #query: unknown;
  readonly #variables: RouteParams | undefined;
  readonly #options: GraphQLListOptions<T>;

  constructor(
    connection: Connection,
    query: unknown,
    variables: RouteParams | undefined,
    options: GraphQLListOptions<T>,
  ) {
    this.#connection = connection;
    this.#query = query;
    this.#variables = isRecord(variables) ? { ...variables } : variables;
    this.#options = options;
  }

  async *walk({ from, onTruncated }: Pick<WalkOptions, "from" | "onTruncated">): AsyncIterable<Page<T>> {
    const plan = this.#plan();
    let position = from === undefined ? undefined : decodeCursor(from, plan.list, isPosition);
    const visited = new Set([position?.cursor ?? plan.request.variables?.[plan.variable]]);
    const progress = new ProgressCheck();
    const { retry, signal } = this.#options;
    const size = new PageSize(resolveRetry(retry, this.#connection.settings.retry), signal);
    do {
      const reading = size.fit(plan.size?.usual ?? 1, (most, retry) => this.#read(plan, position, most, retry));
      const { page, next, isCapped, nodes } = await reading.catch((cause: unknown) => {
        const isRefused = cause instanceof GraphQLError && cause.errors[0]?.type === "INVALID_CURSOR_ARGUMENTS";
        throw isRefused && from !== undefined && visited.size === 1 ? damagedCursor({ cause }) : cause;
      });
      if (next && visited.has(next.cursor)) {
        throw new PaginationError(
          `The query gave the same cursor twice. Pass $${plan.variable} to the connection that has the pageInfo.`,
        );
      }
      visited.add(next?.cursor);
      if (isCapped || page.incomplete) {
        onTruncated();
        this.#connection.reporter.log("warn", () => "GitHub cut a GraphQL list short");
      }
      yield page;
      if (next) progress.add(endsOf(nodes), () => "The GraphQL list", staleLimit(nodes[0]));
      position = next;
    } while (position);
  }

  #plan(): Plan {
    const request = prepareGraphql(this.#query, this.#variables, this.#options, ["path", "stable"]);
    const { path, operationName = "" } = this.#options;
    if (path !== undefined && typeof path !== "string")
      throw invalid("path", 'a string such as "repository.issues"', path);
    if (request.isWrite)
      throw new ArgumentError("query", "Only a well-formed query can be paginated, and no mutation.");
    const { tokens, operations } = request;
    const declared = CURSOR_VARIABLES.find((name) => operations.some(({ variables }) => variables.includes(name)));
    if (declared === undefined) {
      throw new ArgumentError("query", 'The query must declare "$cursor: String", and pass it as "after: $cursor".');
    }
    const variable = declared.slice(1);
    const takes = (argument: string): boolean =>
      tokens.some((token, at) => token === declared && tokens[at - 2] === argument);
    const isBackward = takes("before") && !takes("after");
    const others = Object.entries(request.variables ?? {})
      .filter(([name, value]) => name !== variable && value !== undefined)
      .map(([name, value]) => `${name}=${stringifyJson(value, name)}`);
    return {
      request,
      variable,
      size: sizeOf(request, declared),
      more: isBackward ? "hasPreviousPage" : "hasNextPage",
      end: isBackward ? "startCursor" : "endCursor",
      list: `graphql:${fingerprint(tokens.join(" "), operationName, ...others.sort()).slice(0, 16)}`,
    };
  }

  async #read(
    plan: Plan,
    position: Position | undefined,
    most: number | undefined,
    retry: RetryPolicy | false,
  ): Promise<{ page: Page<T>; next: Position | undefined; isCapped: boolean; nodes: unknown[] }> {
    const variables = { ...plan.request.variables, ...(position && { [plan.variable]: position.cursor }) };
    if (plan.size && most !== undefined) variables[plan.size.variable] = most;
    const options = { ...plan.request.options, retry };
    const { data, response, reject } = await sendGraphql(this.#connection, { ...plan.request, variables, options });
    const { path, value } = findConnection(data, this.#options.path);
    const lacks = (what: string): Error => new PaginationError(`${oneLine(path.join("."))} must select ${what}.`);

    const key = Array.isArray(value.nodes) ? "nodes" : "edges";
    const found = value[key];
    if (!Array.isArray(found)) throw lacks("nodes or edges");
    const { [plan.more]: more, [plan.end]: cursor } = value.pageInfo as Record<string, unknown>;
    if (typeof more !== "boolean" || (more && typeof cursor !== "string"))
      throw lacks(`pageInfo { ${plan.more} ${plan.end} }`);

    const items = await applyToItems(this.#options.schema, found, reject, [...path, key]);
    const seen = (position?.seen ?? 0) + items.length;
    const next = more ? { cursor: cursor as string, seen } : undefined;
    const matches = SEARCH_COUNTS.map((name) => value[name]).filter((count) => typeof count === "number");
    const searchTotal = matches.length > 0 ? Math.max(...matches) : undefined;
    const page = {
      items,
      next: next && encodeCursor(plan.list, next),
      totalCount: typeof value.totalCount === "number" ? value.totalCount : searchTotal,
      totalPages: undefined,
      incomplete: ssoHidesItems(response.headers),
      data,
      response,
    };
    // Without a count, a search that ends exactly at the cap is taken to have been cut.
    const isCut =
      searchTotal === undefined
        ? path.at(-1) === "search" && seen === SEARCH_CAP
        : searchTotal > Math.max(seen, SEARCH_CAP);
    return { page, next, isCapped: !more && isCut, nodes: found };
  }
}

/** Finds `first: $size` or `last: $size` beside the argument that takes `cursor`. */
function sizeOf({ tokens, variables }: GraphQLRequest, cursor: string): Plan["size"] {
  const use = tokens.findIndex((token, at) => token === cursor && /^(after|before)$/.test(tokens[at - 2] ?? ""));
  const list = tokens.slice(tokens.lastIndexOf("(", use), tokens.indexOf(")", use));
  const name = list.find((token, at) => token.startsWith("$") && /^(first|last)$/.test(list[at - 2] ?? ""));
  // If the variable also sizes an inner connection, a smaller value would cut that connection short unnoticed.
  if (name === undefined || tokens.filter((token) => token === name).length !== 2) return undefined;
  const [, fallback] = new RegExp(`\\${name} : Int !? ?= (\\d+)`).exec(tokens.join(" ")) ?? [];
  const variable = name.slice(1);
  return { variable, usual: Number(variables?.[variable] ?? fallback) || 1 };
}

/** Where a query selects nothing that tells items apart, as in `nodes { state }`, different pages can look alike. */
function staleLimit(node: unknown): number {
  const mayLookAlike = isRecord(node) && !/id":|"(number|url|cursor)":/i.test(stringifyJson(node));
  return mayLookAlike ? 10 * MOST_STALE_PAGES : MOST_STALE_PAGES;
}

function isPosition(state: unknown): state is Position {
  return isRecord(state) && typeof state.cursor === "string" && isCount(state.seen);
}

function findConnection(data: Record<string, unknown>, wanted: string | undefined): Found {
  const all = connectionsIn(data, []);
  const [found, second] = wanted === undefined ? all : all.filter(({ path }) => path.join(".") === wanted);
  if (found && !second) return found;
  const paths = oneLine(all.map(({ path }) => path.join(".")).join(", "));
  throw new PaginationError(
    all.length > 0
      ? `The reply has connections at ${paths}. Name the one to walk in the option "path".`
      : "The reply has no connection. Select pageInfo { hasNextPage endCursor } on it, and check that nothing above it is null.",
  );
}

/** Those inside a list are left out: each would need a cursor of its own. */
function connectionsIn(value: unknown, path: string[]): Found[] {
  if (!isRecord(value)) return [];
  if (isRecord(value.pageInfo)) return [{ path, value }];
  return Object.entries(value).flatMap(([key, inner]) => connectionsIn(inner, [...path, key]));
}
