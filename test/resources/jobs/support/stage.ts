// A stateful stand-in for GitHub behind a client's `fetch`, in which any request can be made to fail.
import { Client } from "hubwright";

export interface Seen {
  method: string;
  path: string;
  query: Record<string, string>;
  headers: Headers;
  bytes: Buffer;
  json: any;
}

export type Routes = Record<string, (request: Seen, ...parts: string[]) => Response | Promise<Response>>;

/** How a request fails: `before` GitHub acts on it, or `after`, so that only the reply is lost. */
export const FAULTS = ["502 before", "502 after", "reset before", "reset after"] as const;
export type Fault = (typeof FAULTS)[number] | Response;

export const repo = "acme/widget";
export const json = (body: unknown, status = 200, headers = {}) => Response.json(body, { status, headers });
export const notFound = () => json({ message: "Not Found" }, 404);
export const noContent = () => new Response(null, { status: 204 });

/** `routes` are keyed by a pattern such as `GET /releases/(\d+)`, below the repository's path. */
export function stage(routes: Routes, clientOptions: object = {}) {
  const self = {
    requests: [] as Seen[],
    warnings: [] as string[],
    /** Gets each request with its number, from 1. */
    fault: (() => undefined) as (request: Seen, count: number) => Fault | undefined | Promise<Fault | undefined>,
    /** Fails the next request that matches. */
    failOnce(pattern: RegExp, fault: Fault) {
      const other = self.fault;
      let isSpent = false;
      self.fault = (request, count) => {
        if (isSpent || !pattern.test(`${request.method} ${request.path}`)) return other(request, count);
        isSpent = true;
        return fault;
      };
    },
    fetch,
    lines: () => self.requests.map(({ method, path }) => `${method} ${path}`),
    writes: () => self.lines().filter((line) => !line.startsWith("GET")),
    github: new Client("secret-token", {
      fetch,
      rateLimit: false,
      retry: { baseDelay: 0 },
      logger: { warn: (message: string) => self.warnings.push(message) },
      ...clientOptions,
    }),
  };

  async function fetch(address: string, init: RequestInit): Promise<Response> {
    const url = new URL(address);
    const headers = new Headers(init.headers);
    const bytes = init.body ? Buffer.from(await new Response(init.body).arrayBuffer()) : Buffer.alloc(0);
    const request: Seen = {
      method: init.method ?? "GET",
      path: url.pathname.replace(`/repos/${repo}`, ""),
      query: Object.fromEntries(url.searchParams),
      headers,
      bytes,
      json: typeof init.body === "string" ? JSON.parse(init.body) : undefined,
    };
    const fault = await self.fault(request, self.requests.push(request));
    if (fault instanceof Response) return fault;
    if (!fault) return answer(request);
    if (fault.endsWith("after")) await answer(request);
    if (fault.startsWith("502")) return json({ message: "Bad Gateway" }, 502);
    throw new TypeError("fetch failed", { cause: Object.assign(new Error("read ECONNRESET"), { code: "ECONNRESET" }) });
  }

  function answer(request: Seen) {
    for (const [pattern, handle] of Object.entries(routes)) {
      const match = new RegExp(`^${pattern}$`).exec(`${request.method} ${request.path}`);
      if (match) return handle(request, ...match.slice(1).map(decodeURIComponent));
    }
    return notFound();
  }

  return self;
}

/** One page of `items`, with its link. `wrap` makes the body of a wrapped list. */
export function paged({ path, query }: Seen, items: unknown[], wrap = (page: unknown[]): unknown => page): Response {
  const [size, page] = [Number(query.per_page ?? 30), Number(query.page ?? 1)];
  const next = `https://api.github.com/repos/${repo}${path}?${new URLSearchParams({ ...query, page: `${page + 1}` })}`;
  const link = items.length > page * size ? { link: `<${next}>; rel="next"` } : {};
  return json(wrap(items.slice((page - 1) * size, page * size)), 200, link);
}

/** A page of a list that never ends: each links to one more. */
export function endless({ path, query }: Seen, body: unknown): Response {
  const next = new URLSearchParams({ ...query, page: `${Number(query.page ?? 1) + 1}` });
  return json(body, 200, { link: `<https://api.github.com/repos/${repo}${path}?${next}>; rel="next"` });
}

export const rejection = (promise: Promise<unknown>): Promise<any> =>
  promise.then(
    () => Promise.reject(new Error("Expected a rejection")),
    (error) => error,
  );
