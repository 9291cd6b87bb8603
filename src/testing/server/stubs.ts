import { invalid } from "../../errors/arguments.js";
import type { CatalogEntry } from "../../resources/catalog-entry.js";
import { toBytes } from "../../support/bytes.js";
import { type Paged, slice } from "./paging.js";
import { found, NO_CONTENT, ok, type Reply, raw } from "./reply.js";

/** The reply from which a method would give `result`. `entry` is absent for a stub of a route. */
export async function replyFor(result: unknown, entry: CatalogEntry | undefined, request: Paged): Promise<Reply> {
  if (result instanceof Response) {
    const headers = Object.fromEntries(result.headers);
    return { status: result.status, headers, content: new Uint8Array(await result.arrayBuffer()) };
  }
  switch (entry?.kind) {
    case "check":
      if (typeof result !== "boolean") throw invalid("reply", "a boolean", result);
      return found(result && NO_CONTENT);
    case "list":
      if (!Array.isArray(result)) throw invalid("reply", "an array of the list's items", result);
      return listReply(result, entry, request);
    case "text":
    case "download": {
      const bytes = toBytes(result);
      if (!bytes) throw invalid("reply", "a string or bytes", result);
      return raw(bytes, entry.kind === "text" ? "text/plain; charset=utf-8" : "application/octet-stream");
    }
    default:
      return result === undefined ? NO_CONTENT : ok(result);
  }
}

function listReply(all: unknown[], entry: CatalogEntry, request: Paged): Reply {
  const { items, headers } = "page" in entry.params ? slice(request, all) : { items: all, headers: {} };
  if (entry.items === undefined) return ok(items, headers);
  const search = entry.id.startsWith("search/") && { incomplete_results: false };
  return ok({ total_count: all.length, ...search, [entry.items]: items }, headers);
}

/** A `Response` can be read only once, and a stub may answer many times. */
export function reusable(response: Response): () => Promise<Response> {
  const { status, headers, body } = response;
  const bytes = body && response.arrayBuffer();
  return async () => new Response(await bytes, { status, headers });
}
