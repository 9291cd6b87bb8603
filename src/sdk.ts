import type { Auth } from "./client/auth/strategy.js";
import { Connection } from "./client/connection.js";
import { withEnvironment } from "./client/environment.js";
import type {
  ClientOptions,
  RawListOptions,
  RawRequestOptions,
  RequestOptions,
  RouteParams,
} from "./client/options.js";
import type { Paginator } from "./client/pagination/page.js";
import type { Call, Download } from "./client/replies/results.js";
import { Resources } from "./resources/generated/resources.js";

/**
 * GitHub's REST API. Constructing one reads no environment, starts no timer and does no I/O.
 *
 * ```ts
 * const github = new Client(process.env.GITHUB_TOKEN);
 * const repo = await github.repos.get("acme/widget");
 * ```
 */
export class Client extends Resources {
  constructor(options?: ClientOptions);
  constructor(auth: Auth | undefined, options?: ClientOptions);
  constructor(first?: Auth | ClientOptions, second?: ClientOptions) {
    super(new Connection(first as Auth | undefined, second));
  }

  /**
   * A client for the host and token that GitHub Actions or the gh CLI would use; `options` come first.
   * The host is `GH_HOST` or `GITHUB_API_URL`. The token is `GH_TOKEN`, `GITHUB_TOKEN`,
   * `GH_ENTERPRISE_TOKEN` or `GITHUB_ENTERPRISE_TOKEN`, and is used only on the host it belongs to.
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
}
