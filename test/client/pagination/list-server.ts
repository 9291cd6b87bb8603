import type { ClientOptions } from "hubwright";
import { empty, json, type Sent, stub } from "../../support/stub.js";

export const API = "https://api.github.com";

export const items = (...ids: number[]) => ids.map((id) => ({ id, node_id: `N_${id}` }));
export const idsOf = (list: any[]): number[] => list.map(({ id }) => id);
export const range = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
export const next = (path: string) => ({ link: `<${API}${path}>; rel="next"` });

export async function collect<T>(source: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  for await (const item of source) all.push(item);
  return all;
}

interface ListServerOptions extends ClientOptions {
  /** The field for the items, beside a `total_count`. Without one, a page is an array. */
  wrap?: string;
  /** The largest page that the server gives. */
  largest?: number;
  /** Gives each page an ETag, and says whether a 304 has the links too. */
  etags?: "with links" | "bare";
  /** Runs before a page is cut from the list, and may answer in its place. */
  before?: (page: number, request: Sent) => unknown;
}

/** A client whose every list is `ids`, in numbered pages as GitHub serves them. The test may change `ids`. */
export function listServer(ids: number[], { wrap, largest = 100, etags, before, ...options }: ListServerOptions = {}) {
  const statuses: number[] = [];
  const client = stub(async (request) => {
    const { url, headers } = request;
    const page = Number(url.searchParams.get("page") ?? 1);
    const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), largest);
    const own = await before?.(page, request);
    if (own instanceof Response) return own;

    const last = Math.ceil(ids.length / size);
    const targets = { ...(page > 1 && { prev: page - 1, first: 1 }), ...(page < last && { next: page + 1, last }) };
    const links = Object.entries(targets).map(([relation, number]) => {
      const target = new URL(url.href.replace("/repos/acme/widget", "/repositories/1"));
      target.searchParams.set("page", `${number}`);
      return `<${target}>; rel="${relation}"`;
    });
    const link = links.length > 0 ? { link: links.join(", ") } : {};
    const found = ids.slice((page - 1) * size, page * size);
    const etag = `"${found}"`;
    const isCurrent = headers["if-none-match"] === etag;
    statuses.push(isCurrent ? 304 : 200);
    if (isCurrent) return empty(304, etags === "bare" ? {} : link);
    const body = wrap ? { total_count: ids.length, [wrap]: items(...found) } : items(...found);
    return json(body, { ...link, ...(etags && { etag }) });
  }, options);
  const pages = () => client.sent.map(({ url }) => Number(url.searchParams.get("page") ?? 1));
  return { ...client, statuses, pages };
}

/** A client that gets these replies, one after another. */
export function replies(...all: Response[]) {
  return stub((_, count) => all[count - 1] ?? empty(418), { retry: false });
}
