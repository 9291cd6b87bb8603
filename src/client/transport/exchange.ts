import { GitHubError, ResponseTooLargeError } from "../../errors/index.js";
import { showsLimit } from "../../errors/limit-headers.js";
import type { Attempt } from "../contracts/attempt.js";
import type { Reply } from "../contracts/reply.js";
import type { Settings } from "../contracts/settings.js";
import { redact, withoutQuery } from "../observers/redact.js";
import { describeRequest, shownUrl } from "../observers/reporter.js";
import { bytesOf, discard, isCutJson, readAll, readerOf, textOf } from "./body.js";
import { toDownload } from "./download.js";
import { connectionFailure } from "./failure.js";
import { followRedirect, type Hop, isRedirect } from "./redirect.js";
import { send } from "./send.js";
import { openUpload } from "./upload.js";
import { Watchdog } from "./watchdog.js";

const LARGEST_ERROR_BODY = 1024 * 1024;

/**
 * One attempt: sends the request, follows its redirects and reads the reply, all within the timeout.
 * It rejects with a `GitHubError`, the caller's abort reason, or what an upload's source threw.
 */
export async function exchange(attempt: Attempt, settings: Settings): Promise<Reply> {
  const { request, secrets } = attempt;
  request.signal?.throwIfAborted();
  const watchdog = new Watchdog(request);
  let reply: Reply | undefined;
  try {
    const { response, hop, apiHeaders } = await reach(attempt, watchdog, settings);
    const { status } = response;
    const url = hop.count === 0 ? shownUrl(request) : redact(hop.foreign ? withoutQuery(hop.url) : hop.url, secrets());
    const content = await readContent(response, attempt, watchdog, settings.maxResponseBytes);
    reply = { status, headers: response.headers, url, apiHeaders, foreign: hop.foreign, text: "", ...content };
    return reply;
  } catch (error) {
    if (watchdog.signal.aborted) throw watchdog.signal.reason;
    throw error instanceof GitHubError ? error : connectionFailure(error, request, secrets());
  } finally {
    if (!reply?.download) watchdog.close();
  }
}

async function reach(
  attempt: Attempt,
  watchdog: Watchdog,
  settings: Settings,
): Promise<{ response: Response; hop: Hop; apiHeaders: Headers }> {
  const { request, headers } = attempt;
  const { method } = request;
  let hop: Hop = { url: request.url, headers, foreign: false, count: 0, redirect: "manual" };
  let body: string | ReadableStream<Uint8Array> | undefined;
  if (typeof request.body === "object") {
    hop.headers = { ...headers, "content-length": String(request.body.size) };
    const opening = openUpload(request.body, watchdog);
    // A source that cannot be opened is not a failure of the connection.
    opening.catch((error: unknown) => watchdog.abort(error));
    body = await watchdog.watch(opening);
  } else {
    body = request.body;
  }
  let apiHeaders: Headers | undefined;
  for (;;) {
    const response = await watchdog.watch(send({ ...hop, method, body, signal: watchdog.signal }, settings.fetch));
    if (!hop.foreign || !apiHeaders) apiHeaders = response.headers;
    if (!isRedirect(response)) return { response, hop, apiHeaders };
    discard(readerOf(response));
    hop = followRedirect(attempt, hop, response, settings.hosts);
  }
}

async function readContent(
  response: Response,
  attempt: Attempt,
  watchdog: Watchdog,
  limit: number,
): Promise<Partial<Reply>> {
  const { request } = attempt;
  const { ok, status } = response;
  const isResult = ok && !(status === 202 && request.operation.accepted);
  if (isResult && request.read === "stream") return { download: toDownload(response, attempt, watchdog, limit) };
  const reader = readerOf(response);
  try {
    const subject = (): string => describeRequest(request);
    if (isResult && request.read === "bytes") {
      // A file takes as long as it takes, so as with a download only a stall counts.
      return { bytes: bytesOf(await watchdog.watch(readAll(reader, limit, subject, () => watchdog.restart()))) };
    }
    const text = textOf(await watchdog.watch(readAll(reader, ok ? limit : LARGEST_ERROR_BODY, subject)));
    if (isCutJson(text, response, request.method)) throw new Error("the body ends in the middle of its JSON");
    return { text };
  } catch (error) {
    discard(reader);
    // An error's status says enough without its body, but a 403 may be a rate limit that only the body names.
    const mayHideLimit = status === 403 && !showsLimit(response.headers) && !(error instanceof ResponseTooLargeError);
    if (!ok && !mayHideLimit && !request.signal?.aborted) return {};
    throw error;
  }
}
