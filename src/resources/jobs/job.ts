import type { Connection } from "../../client/connection.js";
import type { Operation } from "../../client/contracts/operation.js";
import type { RequestOptions } from "../../client/contracts/options.js";
import type { RetryPolicy } from "../../client/contracts/policies.js";
import type { Call } from "../../client/contracts/results.js";
import type { Page, Paginator } from "../../client/pagination/page.js";
import { resolveRetry } from "../../client/policies/retry.js";
import { CALL_OPTION_NAMES, prepareRequest } from "../../client/request/prepare.js";
import type { RepoParams } from "../../client/request/repository.js";
import { checkNames, invalid } from "../../errors/arguments.js";
import { NotFoundError, PaginationError } from "../../errors/index.js";

/** More than GitHub keeps of an issue's comments or a commit's checks. */
const MOST_ITEMS = 10_000;

/** Several requests about one repository, made for one call. */
export class Job {
  readonly connection: Connection;
  readonly #repository: RepoParams;
  readonly #options: RequestOptions;

  constructor(connection: Connection, { owner, repo }: RepoParams, options: RequestOptions = {}) {
    checkNames(options?.urgent ? { ...options, urgent: undefined } : options, CALL_OPTION_NAMES, "option");
    this.connection = connection;
    this.#repository = { owner, repo };
    this.#options = options;
  }

  get signal(): AbortSignal | undefined {
    return this.#options.signal;
  }

  get retry(): RetryPolicy | false {
    return resolveRetry(this.#options.retry, this.connection.settings.retry);
  }

  /** The options that suit any request. `media`, `query` and `body` are for the main one alone. */
  get stepOptions(): RequestOptions {
    const { media, query, body, ...shared } = this.#options;
    return shared;
  }

  with(options: RequestOptions, repository: RepoParams = this.#repository): Job {
    return new Job(this.connection, repository, { ...this.#options, ...options });
  }

  /** Throws what `main` would throw about its arguments, and sends nothing. */
  check(operation: Operation, params: object): void {
    prepareRequest(operation, this.params(params), this.#options, this.connection.settings);
  }

  /** The method's main request, which also gets the options `media`, `query` and `body`. */
  main<T>(operation: Operation, params: object): Call<T> {
    return this.connection.call(operation, this.params(params), this.#options);
  }

  /** The method's main list, which gets those options too. */
  mainList<T>(operation: Operation, params: object): Paginator<T> {
    return this.connection.list(operation, this.params(params), this.#options);
  }

  call<T>(operation: Operation, params: object): Call<T> {
    return this.connection.call(operation, this.params(params), this.stepOptions);
  }

  list<T, Data = unknown>(operation: Operation, params: object): Paginator<T, Data> {
    return this.connection.list(operation, this.params(params), this.stepOptions);
  }

  pages<T, Data>(list: Paginator<T, Data>, most?: number): AsyncGenerator<Page<T, Data>> {
    return boundedPages(list, most, this.connection.settings.perPage);
  }

  /** The items of `list`, within the bound of `boundedPages`. */
  async all<T, Data>(list: Paginator<T, Data>, most?: number): Promise<T[]> {
    const all: T[] = [];
    for await (const { items } of this.pages(list, most)) all.push(...items);
    return all;
  }

  /** The first `per_page` items of a list, in one request. */
  async firstPage<T>(operation: Operation, params: object, per_page = 100): Promise<Page<T>> {
    const pages = this.list<T>(operation, { ...params, per_page }).pages();
    const { value } = await pages.next();
    await pages.return?.();
    return value;
  }

  params(params: object): Record<string, unknown> {
    return { ...this.#repository, ...params };
  }

  warn(message: string): void {
    this.connection.reporter.log("warn", () => message);
  }
}

/** The pages of `list`. It throws rather than read more of them than `most` items would fill. */
export async function* boundedPages<T, Data>(
  list: Paginator<T, Data>,
  most = MOST_ITEMS,
  perPage = 100,
): AsyncGenerator<Page<T, Data>> {
  let left = most / Math.min(perPage, 100);
  for await (const page of list.pages()) {
    yield page;
    if (--left <= 0 && page.next !== undefined) {
      throw new PaginationError(`The list at GET ${page.response.url} does not end within ${most} items.`);
    }
  }
}

/** Refuses a parameter that is neither the repository's nor one of `names`. */
export function checkParams(method: string, params: unknown, names: readonly string[]): void {
  checkNames(params, ["owner", "repo", ...names], `parameter of ${method}`);
}

/** For the functions that take a client. An Octokit has methods of the same names, which give other results. */
export function checkClient(github: { paginateGraphql: unknown }): void {
  if (typeof github?.paginateGraphql !== "function") {
    throw invalid("github", "a Client, such as octokit.hubwright in an Octokit program", github);
  }
}

export function checkText(name: string, value: unknown): asserts value is string {
  if (typeof value !== "string" || value === "") throw invalid(name, "a string that is not empty", value);
}

export function checkType(name: string, value: unknown, type: "string" | "boolean"): void {
  if (value !== undefined && typeof value !== type) throw invalid(name, `a ${type}`, value);
}

/** The result, or `undefined` for a 404. */
export async function ifFound<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (error instanceof NotFoundError) return undefined;
    throw error;
  }
}
