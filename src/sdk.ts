import { withEnvironment } from "./client/config/environment.js";
import { Connection } from "./client/connection.js";
import type { Auth } from "./client/contracts/auth.js";
import type {
  ClientOptions,
  RawListOptions,
  RawRequestOptions,
  RequestOptions,
  RouteParams,
} from "./client/contracts/options.js";
import type { Call, Download } from "./client/contracts/results.js";
import { type Fetched, type FetchOverrides, fetchThrough } from "./client/fetch/send.js";
import type { GraphQLListOptions, GraphQLOptions } from "./client/graphql/options.js";
import { GraphQLPages } from "./client/graphql/pages.js";
import { callGraphql } from "./client/graphql/send.js";
import type {
  DocumentArguments,
  GraphQLDocument,
  ItemOf,
  ResultOf,
  UnlessAny,
  VariablesOf,
} from "./client/graphql/typed-document.js";
import type { Paginator } from "./client/pagination/page.js";
import { LazyPaginator } from "./client/pagination/paginator.js";
import { Resources } from "./resources/generated/resources.js";
import { checkCredentials, getScopes } from "./resources/jobs/auth/probe.js";

/**
 * GitHub's REST API. Constructing one reads no environment, starts no timer and does no I/O.
 *
 * ```ts
 * const github = new Client(process.env.GITHUB_TOKEN);
 * const repo = await github.repos.get("acme/widget");
 * ```
 */
export class Client extends Resources {
  /** @internal esbuild renames a class that refers to itself. */
  static override readonly name: string = "Client";

  constructor(options?: ClientOptions);
  constructor(auth: Auth | undefined, options?: ClientOptions);
  constructor(first?: Auth | ClientOptions, second?: ClientOptions) {
    super(new Connection(first as Auth | undefined, second));
    Object.defineProperty(this, "fetch", { value: this.fetch.bind(this), writable: true, configurable: true });
  }

  /**
   * A client for the host and token that GitHub Actions or the gh CLI would use; `options` come first.
   * The host is `GH_HOST` or `GITHUB_API_URL`. The token is `GH_TOKEN`, `GITHUB_TOKEN`,
   * `GH_ENTERPRISE_TOKEN` or `GITHUB_ENTERPRISE_TOKEN`, and is used only on the host it belongs to.
   * Unless `options` has a `fetch`, it obeys `https_proxy`, `http_proxy` and `no_proxy`.
   *
   * @throws ArgumentError if there is no token for the host, and `options` has no `auth`.
   */
  static fromEnv(options: ClientOptions = {}): Client {
    return new Client(withEnvironment(options));
  }

  /** Calls any route, such as `"GET /repos/{owner}/{repo}/new-thing"`, and reads the reply as text. */
  request(route: string, params: RouteParams | undefined, options: RequestOptions & { as: "text" }): Call<string>;
  /** Calls any route, and streams the reply. */
  request(route: string, params: RouteParams | undefined, options: RequestOptions & { as: "download" }): Call<Download>;
  /** Calls any route. Parameters that the path does not take go in a read's query or a write's body. */
  request<T = unknown>(route: string, params?: RouteParams, options?: RawRequestOptions<T>): Call<T>;
  request(route: string, params?: RouteParams, options?: RawRequestOptions): Call<unknown> {
    return this.connection.request(route, params, options);
  }

  /** Walks any list route. */
  paginate<T = unknown>(route: string, params?: RouteParams, options?: RawListOptions<T>): Paginator<T> {
    return this.connection.paginate(route, params, options);
  }

  /**
   * Runs a typed GraphQL document, which gives the variables and the result their types.
   *
   * @throws GraphQLError if the reply has errors; it holds any partial data.
   */
  graphql<Document extends GraphQLDocument>(
    query: UnlessAny<Document>,
    ...rest: DocumentArguments<VariablesOf<Document>, GraphQLOptions<ResultOf<Document>>>
  ): Call<ResultOf<Document>>;
  /**
   * Runs a GraphQL document, and gives its `data`. A query is retried like a GET, and a mutation like a POST.
   *
   * @throws GraphQLError if the reply has errors; it holds any partial data.
   */
  graphql<T = unknown>(query: string, variables?: RouteParams, options?: GraphQLOptions<T>): Call<T>;
  graphql(query: unknown, variables?: unknown, options: GraphQLOptions = {}): Call<unknown> {
    return callGraphql(this.connection, query, variables as RouteParams | undefined, options);
  }

  /** Walks the connection in a typed GraphQL document, which gives the variables and the items their types. */
  paginateGraphql<Document extends GraphQLDocument, Path extends string = string>(
    query: UnlessAny<Document>,
    ...rest: DocumentArguments<
      VariablesOf<Document>,
      GraphQLListOptions<ItemOf<ResultOf<Document>, Path>> & { path?: Path | undefined }
    >
  ): Paginator<ItemOf<ResultOf<Document>, Path>>;
  /**
   * Walks a GraphQL connection's `nodes`, or else its `edges`. The query declares `$cursor: String`,
   * passes it as `after`, and selects `pageInfo { hasNextPage endCursor }`.
   */
  paginateGraphql<T = unknown>(query: string, variables?: RouteParams, options?: GraphQLListOptions<T>): Paginator<T>;
  paginateGraphql(query: unknown, variables?: unknown, options: GraphQLListOptions = {}): Paginator<unknown> {
    const pages = new GraphQLPages(this.connection, query, variables as RouteParams | undefined, options);
    return new LazyPaginator(pages, options?.signal);
  }

  /**
   * A standard, bound `fetch` under the client's credential, retries, limits, cache and timeout. A path is taken
   * from `baseUrl`, and another host gets no credential. Every HTTP status resolves, and nothing is validated.
   */
  async fetch(input: string | URL | Request, init?: RequestInit): Promise<Response> {
    return (await this.fetchThrough(input, init)).response;
  }

  /** @internal For the Octokit plugin, whose bundle has no copy of the connection. */
  fetchThrough(input: string | URL | Request, init?: RequestInit, overrides?: FetchOverrides): Promise<Fetched> {
    return fetchThrough(this.connection, input, init, overrides);
  }

  /** Whether GitHub accepts the client's credentials; `false` if it has none. It spends no quota. */
  checkCredentials(options?: RequestOptions): Promise<boolean> {
    return checkCredentials(this.connection, options);
  }

  /**
   * The scopes of a classic or OAuth token, or `undefined` for credentials that have permissions
   * instead, such as a fine-grained token or an app's. It spends no quota.
   */
  getScopes(options?: RequestOptions): Promise<string[] | undefined> {
    return getScopes(this.connection, options);
  }
}
