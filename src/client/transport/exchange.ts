import { GitHubError, ResponseTooLargeError } from "../../errors/index.js";
import { showsLimit } from "../../errors/limit-headers.js";
import type { Upload } from "../contracts/api-request.js";
import type { Attempt } from "../contracts/attempt.js";
import type { Reply } from "../contracts/reply.js";
import type { Settings } from "../contracts/settings.js";
import { redact, withoutQuery } from "../observers/redact.js";
import { describeRequest, shownUrl } from "../observers/reporter.js";
import { declaredText, discard, isCutJson, isJson, mayDifferFromText, readAll, readerOf, textOf } from "./body.js";
import { toDownload } from "./download.js";
import { connectionFailure } from "./failure.js";
import { sendWithKy } from "./ky.js";
import { followRedirect, type Hop, isRedirect } from "./redirect.js";
import { type Outgoing, send, withLength } from "./send.js";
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
    const body = typeof request.body === "object" ? await uploadBody(request.body, watchdog) : request.body;
    const headers =
      typeof request.body === "object"
        ? { ...attempt.headers, "content-length": `${request.body.size}` }
        : attempt.headers;
    let hop: Hop = { url: request.url, headers, foreign: request.foreign ?? false, count: 0, redirect: "manual" };
    /** The headers of the last redirect that GitHub itself gave. */
    let redirectHeaders: Headers | undefined;
    /** Where `fetch` says that the reply came from. It may have followed a redirect itself, and a mock may not say. */
    let fetchedUrl: string | undefined;
    // Redirects are followed below ky, so that a header which a hook adds is not added again for another host.
    const deliver = async (outgoing: Outgoing): Promise<Response> => {
      hop.url = outgoing.url;
      hop.headers = outgoing.headers;
      for (;;) {
        watchdog.signal.throwIfAborted();
        const response = await send(
          { ...outgoing, url: hop.url, headers: hop.headers },
          hop.redirect,
          watchdog.signal,
          request.fetch ?? settings.fetch,
        );
        fetchedUrl = response.url;
        if (!isRedirect(response) || request.redirect === "manual") return response;
        discard(readerOf(response));
        if (!hop.foreign) redirectHeaders = response.headers;
        hop = followRedirect(attempt, hop, response, settings.hosts);
      }
    };
    const outgoing = { method: request.method, url: request.url, headers, body };
    const response = await watchdog.watch(
      sendWithKy(outgoing, deliver, settings.kyHooks, watchdog, attempt.number - 1),
    );

    const { foreign, url } = hop;
    reply = {
      status: response.status,
      statusText: response.statusText,
      headers: response.headers,
      url: hop.count === 0 ? shownUrl(request) : redact(foreign ? withoutQuery(url) : url, secrets()),
      rawUrl: fetchedUrl || url,
      apiHeaders: (foreign && redirectHeaders) || response.headers,
      foreign,
      text: "",
      ...(await readContent(response, foreign, attempt, watchdog, settings)),
    };
    return reply;
  } catch (error) {
    if (watchdog.signal.aborted) throw watchdog.signal.reason;
    throw error instanceof GitHubError ? error : connectionFailure(error, request, secrets());
  } finally {
    if (!reply?.download) watchdog.close();
  }
}

function uploadBody(upload: Upload, watchdog: Watchdog): Promise<Outgoing["body"]> {
  const opening = openUpload(upload, watchdog).then((stream) => withLength(stream, upload.size));
  // A source that cannot be opened is not a failure of the connection.
  opening.catch((error: unknown) => watchdog.abort(error));
  return watchdog.watch(opening);
}

async function readContent(
  response: Response,
  foreign: boolean,
  attempt: Attempt,
  watchdog: Watchdog,
  settings: Settings,
): Promise<Partial<Reply>> {
  const { request } = attempt;
  const { ok, status } = response;
  // Each read that the cache answers ends here, with nothing to decode.
  if (status === 304 && !response.body) return {};
  const isResult = ok && !(status === 202 && request.operation.accepted);
  if (isResult && request.read === "stream") return { download: toDownload(response, attempt, watchdog, settings) };
  const reader = readerOf(response);
  try {
    const subject = (): string => describeRequest(request);
    if (isResult && (request.read === "bytes" || (request.read === "auto" && (foreign || !isJson(response.headers))))) {
      // A file takes as long as it takes, so as with a download only a stall counts.
      const file = await watchdog.watch(readAll(reader, settings.maxDownloadBytes, subject, () => watchdog.restart()));
      return { bytes: file.bytes() };
    }
    const content = await watchdog.watch(readAll(reader, ok ? settings.maxResponseBytes : LARGEST_ERROR_BODY, subject));
    const text = isJson(response.headers) ? textOf(content) : declaredText(content.bytes(), response.headers);
    if (isCutJson(text, response, request)) throw new Error("the body ends in the middle of its JSON");
    return mayDifferFromText(content, text, response.headers) ? { text, rawText: content.bytes() } : { text };
  } catch (error) {
    discard(reader);
    // An error's status says enough without its body, but a 403 may be a rate limit that only the body names.
    const mayHideLimit = status === 403 && !showsLimit(response.headers) && !(error instanceof ResponseTooLargeError);
    if (!ok && !mayHideLimit && !request.signal?.aborted) return {};
    throw error;
  }
}
