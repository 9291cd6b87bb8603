import { checkNames, choiceOption } from "../errors/arguments.js";
import { ArgumentError, NotFoundError } from "../errors/index.js";
import { hasFields, isDate } from "../support/values.js";
import { resolveSettings } from "./config/settings.js";
import type { ApiRequest } from "./contracts/api-request.js";
import type { AttemptListener } from "./contracts/attempt.js";
import type { Auth } from "./contracts/auth.js";
import type { Authenticator } from "./contracts/credential.js";
import type { Hosts } from "./contracts/hosts.js";
import type { Operation } from "./contracts/operation.js";
import type {
  ClientOptions,
  RawListOptions,
  RawRequestOptions,
  RequestOptions,
  RouteParams,
} from "./contracts/options.js";
import type { Success } from "./contracts/reply.js";
import type { ApiResponse, Call, Download } from "./contracts/results.js";
import type { Settings } from "./contracts/settings.js";
import type { Reporter } from "./observers/reporter.js";
import { traced } from "./observers/trace.js";
import { LinkedPages } from "./pagination/linked-pages.js";
import type { Paginator } from "./pagination/page.js";
import type { ListContext } from "./pagination/page-reader.js";
import { LazyPaginator } from "./pagination/paginator.js";
import type { WalkBounds } from "./pagination/walk.js";
import { WriteLog } from "./pagination/writes.js";
import { Dispatcher } from "./policies/dispatcher.js";
import type { Quotas } from "./policies/quota.js";
import type { Signer } from "./policies/signing.js";
import { settleAccepted } from "./replies/accepted.js";
import { type Origin, originOf, responseInfo, responseInfoOf, startCall } from "./replies/call.js";
import { applySchema, checkSchema, decodeJson, invalidReply } from "./replies/decode.js";
import { checkAllowed } from "./request/allow-write.js";
import { withExtraParams } from "./request/extra-params.js";
import { needsLookUp, withLookUps } from "./request/look-ups.js";
import { CALL_OPTION_NAMES, type CallOptions, prepareRequest, toParams } from "./request/prepare.js";
import { rawListOperation, rawOperation, withUpload } from "./request/raw-route.js";
import type { Params } from "./request/url.js";

/**
 * An authenticated connection to one GitHub. A `Client` has one inside; build one yourself to use a
 * single resource and keep the rest out of a bundle: `new Repos(new Connection(token))`.
 */
export class Connection {
  /** @internal esbuild renames a class that refers to itself. */
  static readonly name: string = "Connection";

  #settings: Settings<Connection>;
  #dispatcher: Dispatcher;
  #signer: Signer;
  readonly #writes = new WriteLog();

  constructor(options?: ClientOptions);
  constructor(auth: Auth | undefined, options?: ClientOptions);
  constructor(first?: Auth | ClientOptions, second?: ClientOptions) {
    this.#settings = resolveSettings(first, second);
    this.#dispatcher = new Dispatcher(this.#settings);
    this.#signer = bind(this.#settings.auth, this);
  }

  /** Calls any route, such as `"GET /repos/{owner}/{repo}/new-thing"`, and reads the reply as text. */
  request(route: string, params: RouteParams | undefined, options: RequestOptions & { as: "text" }): Call<string>;
  /** Calls any route, and streams the reply. */
  request(route: string, params: RouteParams | undefined, options: RequestOptions & { as: "download" }): Call<Download>;
  /** Calls any route. Parameters that the path does not take go in a read's query or a write's body. */
  request<T = unknown>(route: string, params?: RouteParams, options?: RawRequestOptions<T>): Call<T>;
  request(
    route: string,
    params: RouteParams = {},
    options: RawRequestOptions & { as?: "text" | "download" } = {},
  ): Call<unknown> {
    return startCall(async () => {
      checkNames(options, [...CALL_OPTION_NAMES, "schema", "as"], "option");
      const { schema, as, ...rest } = options;
      checkSchema(schema);
      const operation = rawOperation(route, params, this.#settings.hosts);
      const ready = await withUpload(operation, { ...params }, rest);
      if (as !== undefined) {
        if (schema) throw new ArgumentError("schema", '"schema" checks JSON, so it cannot go with "as".');
        return this[choiceOption("as", as, ["text", "download"])](operation, ready, rest).withResponse();
      }
      const request = await this.#prepare(operation, ready, rest);
      return this.#fetchJson(
        request,
        schema &&
          ((data, status) => applySchema(schema, data, (issues) => invalidReply(request, status, data, issues))),
      );
    }, this.request);
  }

  /** Walks any list route. */
  paginate<T = unknown>(route: string, params: RouteParams = {}, options: RawListOptions<T> = {}): Paginator<T> {
    const given = snapshot(params);
    const prepare = async (): Promise<ApiRequest> => {
      checkNames(options, [...CALL_OPTION_NAMES, "schema", "itemsKey"], "option");
      const { schema, itemsKey, ...rest } = options;
      checkSchema(schema);
      return this.#prepare(rawListOperation(route, given, itemsKey, this.#settings.hosts), given, rest);
    };
    return this.#paginator(prepare, originOf(this.paginate), options);
  }

  /** @internal An operation that answers with JSON, or with nothing. */
  call<T>(operation: Operation, params: unknown, options?: CallOptions): Call<T> {
    return startCall(
      async () => (await this.#fetchJson(await this.#prepare(operation, params, options))) as ApiResponse<T>,
      this.call,
    );
  }

  /** @internal An operation that lists things. */
  list<T, Data>(operation: Operation, params: unknown, options?: CallOptions, bounds?: WalkBounds): Paginator<T, Data> {
    const given = snapshot(params);
    return this.#paginator(() => this.#prepare(operation, given, options), originOf(this.list), options, bounds);
  }

  /** @internal An operation that says yes with a success, and no with 404. */
  check(operation: Operation, params: unknown, options?: CallOptions): Call<boolean> {
    return startCall(async () => {
      const request = await this.#prepare(operation, params, options);
      try {
        return { ...(await this.#fetchJson(request)), data: true };
      } catch (error) {
        // A signal's reason can be the NotFoundError of another call.
        if (!(error instanceof NotFoundError) || error === request.signal?.reason) throw error;
        return { ...responseInfoOf(error), data: false };
      }
    }, this.check);
  }

  /** @internal An operation that answers with text. */
  text(operation: Operation, params: unknown, options?: CallOptions): Call<string> {
    const pick = ({ text, url }: Success): string => {
      // A diff can mix encodings and still be of use, so this is no error.
      if (text.includes("\ufffd"))
        this.reporter.log("warn", () => `${url} has bytes that are not text, shown as U+FFFD`);
      return text;
    };
    return startCall(() => this.#read("text", operation, params, options, pick), this.text);
  }

  /** @internal An operation that answers with bytes, which are held in memory so that a cut reply is retried. */
  bytes(operation: Operation, params: unknown, options?: CallOptions): Call<Uint8Array> {
    return startCall(
      () => this.#read("bytes", operation, params, options, (reply) => reply.bytes as Uint8Array),
      this.bytes,
    );
  }

  /** @internal An operation that answers with a file. */
  download(operation: Operation, params: unknown, options?: CallOptions): Call<Download> {
    return startCall(
      () => this.#read("stream", operation, params, options, (reply) => reply.download as Download),
      this.download,
    );
  }

  /** @internal An operation whose caller reads the reply itself. */
  async send<T>(
    operation: Operation,
    params: unknown,
    options: CallOptions,
    read: (request: ApiRequest, reply: Success) => Promise<T>,
  ): Promise<T> {
    const request = await this.#prepare(operation, params, options);
    return this.dispatch(request, (reply) => read(request, reply));
  }

  /** @internal */
  get quotas(): Quotas {
    return this.#dispatcher.quotas;
  }

  /** @internal */
  get settings(): Readonly<Settings<Connection>> {
    return this.#settings;
  }

  /** @internal */
  get reporter(): Reporter {
    return this.#dispatcher.reporter;
  }

  /**
   * @internal This connection under other credentials, and perhaps on other hosts, for a strategy's
   * own calls. They share its `fetch`, hooks and limits, but not its quota figures or its reserve.
   */
  derive(auth: Authenticator<Connection>, hosts: Hosts = this.#settings.hosts): Connection {
    const derived = new Connection();
    const { pacing } = this.#settings;
    derived.#settings = { ...this.#settings, auth, hosts, pacing: pacing && { ...pacing, reserves: new Map() } };
    derived.#dispatcher = new Dispatcher(derived.#settings);
    derived.#signer = bind(auth, derived);
    return derived;
  }

  async #prepare(described: Operation, given: unknown, options: CallOptions = {}): Promise<ApiRequest> {
    const params = toParams(described, given);
    const operation = withExtraParams(described, params, this.#settings, this.reporter);
    const prepare = (whole: Params): ApiRequest => prepareRequest(operation, whole, options, this.#settings);
    if (!needsLookUp(operation, params)) return prepare(params);
    return prepare(await withLookUps(this, operation, params, prepare));
  }

  /** @internal Sends a prepared request and reads its reply, both in one span. */
  dispatch<T>(request: ApiRequest, read: (reply: Success) => T | Promise<T>, listener?: AttemptListener): Promise<T> {
    const run = async (listen: AttemptListener | undefined): Promise<T> => {
      if (request.isWrite && this.#settings.allowWrite !== true) await checkAllowed(request, this.#settings);
      const send = (): Promise<Success> => this.#dispatcher.send(request, this.#signer, listen);
      const reply = await (request.isWrite && !request.foreign ? this.#writes.during(request.url, send) : send());
      return read(
        reply.status === 202 && request.operation.accepted ? await settleAccepted(request, reply, send) : reply,
      );
    };
    const { tracer } = this.#settings;
    if (tracer === undefined) return run(listener);
    return traced(tracer, this.reporter, request, (record) =>
      run((outcome) => {
        record(outcome);
        listener?.(outcome);
      }),
    );
  }

  /** `check` may look further at the reply, and give other data in its place. */
  #fetchJson(request: ApiRequest, check?: (data: unknown, status: number) => unknown): Promise<ApiResponse<unknown>> {
    return this.dispatch(request, async (reply) => {
      const data = await decodeJson(request, reply, this.reporter);
      return { data: check ? await check(data, reply.status) : data, ...responseInfo(reply) };
    });
  }

  async #read<T>(
    read: ApiRequest["read"],
    operation: Operation,
    params: unknown,
    options: CallOptions | undefined,
    pick: (reply: Success) => T,
  ): Promise<ApiResponse<T>> {
    const request = { ...(await this.#prepare(operation, params, options)), read };
    return this.dispatch(request, (reply) => ({ data: pick(reply), ...responseInfo(reply) }));
  }

  #paginator<T, Data>(
    prepare: ListContext["prepare"],
    origin: Origin,
    options: Pick<RawListOptions, "signal" | "schema" | "stable"> | undefined,
    bounds?: WalkBounds,
  ): Paginator<T, Data> {
    const { hosts, perPage } = this.#settings;
    const send: ListContext["send"] = (request, read) => this.dispatch(request, read);
    const context = {
      prepare,
      send,
      apiRoot: hosts.api,
      perPage,
      reporter: this.reporter,
      writes: this.#writes,
      stable: options?.stable === true,
      itemSchema: options?.schema,
    };
    return new LazyPaginator(new LinkedPages(context, bounds), options?.signal, origin);
  }
}

function bind(auth: Authenticator<Connection>, connection: Connection): Signer {
  return {
    authorize: (request) => auth.authorize(request, connection),
    recover: (refusal) => auth.recover?.(refusal),
    identify: auth.identify,
  };
}

/** A list is read later, and by then a loop may have changed the object that it was given. */
function snapshot(params: unknown): unknown {
  if (!hasFields(params)) return params;
  const copy = (value: unknown): unknown =>
    Array.isArray(value) ? [...value] : isDate(value) ? new Date(value.getTime()) : value;
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, copy(value)]));
}
