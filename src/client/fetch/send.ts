import { type GitHubError, HttpError, RateLimitError, SecondaryRateLimitError } from "../../errors/index.js";
import { readLinkHeader } from "../../support/link-header.js";
import type { Connection } from "../connection.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { AttemptOutcome } from "../contracts/attempt.js";
import type { CachedReply, Reply } from "../contracts/reply.js";
import { mayHaveGrown } from "../pagination/page-reader.js";
import { fetchRequest, parsed } from "./request.js";

/** What the Octokit plugin changes about a request. */
export interface FetchOverrides extends Partial<Pick<ApiRequest, "read" | "fetch" | "retry" | "unsigned">> {
  /** The path's template. */
  route?: string | undefined;
}

export interface Fetched {
  response: Response;
  /** What a typed call would have thrown. */
  error: GitHubError | undefined;
  isWrite: boolean;
}

const WITHOUT_BODY = [204, 205, 304];

/** Sends a standard request under the connection's policies. Every HTTP status is a response. */
export async function fetchThrough(
  connection: Connection,
  input: string | URL | Request,
  init: RequestInit | undefined,
  { route, ...overrides }: FetchOverrides = {},
): Promise<Fetched> {
  const request = { ...(await fetchRequest(input, init, connection.settings, route)), ...overrides };
  const { isWrite } = request;
  let last: AttemptOutcome | undefined;
  const send = (asked: ApiRequest): Promise<CachedReply> =>
    connection.dispatch(
      asked,
      (reply) => reply,
      (outcome) => {
        last = outcome;
      },
    );
  try {
    let reply = await send(request);
    if (isDoubtfulEnd(request, reply)) reply = await send({ ...request, unconditional: true });
    return { response: toResponse(request, reply), error: undefined, isWrite };
  } catch (error) {
    if (!(error instanceof HttpError) || error === request.signal?.reason) throw error;
    if (last?.reply && last.error === error) return { response: toResponse(request, last.reply), error, isWrite };
    if (error instanceof RateLimitError) return { response: heldBack(request, error), error, isWrite };
    // It is the failure of another request, such as the one for an app's token.
    throw error;
  }
}

/** Whether the reply is a list's last page from the cache, and only a fresh one can tell that it is still the last. */
function isDoubtfulEnd({ url, operation }: ApiRequest, reply: CachedReply): boolean {
  const { linksMayBeStale, headers, text } = reply;
  if (!linksMayBeStale || text[0] !== "[" || readLinkHeader(headers.get("link"), url).targets.has("next")) return false;
  const items = parsed(text);
  return Array.isArray(items) && mayHaveGrown(reply, url, items.length, operation);
}

function toResponse(
  request: ApiRequest,
  { status, statusText, headers, rawUrl: url, text, bytes, download }: Reply,
): Response {
  const content = download?.stream ?? bytes ?? text;
  const isEmpty = WITHOUT_BODY.includes(status) || request.method === "HEAD" || content === "";
  if (isEmpty) void download?.stream.cancel();
  // The constructor refuses status lines that `fetch` gives: a status over 599, or a reason that is not Latin-1.
  const response = new Response(isEmpty ? null : content, { status: Math.min(status, 599), headers });
  return withFields(response, { url, redirected: url !== request.url, status, statusText });
}

/** The answer that GitHub would give to a request which a known limit kept from being sent. */
function heldBack(request: ApiRequest, error: RateLimitError): Response {
  const headers = {
    "retry-after": String(Math.ceil(error.retryAfter / 1000)),
    ...(!(error instanceof SecondaryRateLimitError) && {
      "x-ratelimit-remaining": "0",
      "x-ratelimit-reset": String(Math.ceil(error.resetsAt.getTime() / 1000)),
      "x-ratelimit-resource": error.resource,
    }),
  };
  return withFields(Response.json({ message: error.message }, { status: 429, headers }), { url: request.url });
}

/** Gives a response, and its clones, the fields that its constructor cannot. */
function withFields(response: Response, fields: Partial<Response>): Response {
  const clone = (): Response => withFields(Response.prototype.clone.call(response), fields);
  for (const [name, value] of Object.entries({ ...fields, clone })) Object.defineProperty(response, name, { value });
  return response;
}
