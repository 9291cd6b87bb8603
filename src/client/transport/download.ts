import { ArgumentError, ConnectionError } from "../../errors/index.js";
import { numberHeader } from "../../errors/limit-headers.js";
import type { Attempt } from "../contracts/attempt.js";
import type { Download } from "../contracts/results.js";
import type { Settings } from "../contracts/settings.js";
import { describeRequest, Reporter } from "../observers/reporter.js";
import { declaredText, discard, type Reader, readAll, readerOf } from "./body.js";
import { connectionFailure } from "./failure.js";
import { saveStream } from "./save.js";
import type { Watchdog } from "./watchdog.js";

/** Takes over the attempt's watchdog, which from here on times each wait for the next chunk. */
export function toDownload(
  response: Response,
  { request, secrets }: Attempt,
  watchdog: Watchdog,
  settings: Settings,
): Download {
  const reader = readerOf(response);
  // A browser hides `Content-Encoding` from other origins, so there the length may be the packed one.
  const isExact = !response.headers.has("content-encoding") && response.type !== "cors" && request.method !== "HEAD";
  const size = isExact ? numberHeader(response.headers, "content-length") : undefined;
  const subject = (): string => describeRequest(request);
  let received = 0;
  let isUsed = false;

  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    isUsed = true;
    try {
      watchdog.restart();
      const chunk = reader && (await watchdog.watch(reader.read())).value;
      watchdog.pause();
      received += chunk?.byteLength ?? 0;
      if (chunk) return controller.enqueue(chunk);
    } catch (error) {
      cancel();
      throw watchdog.signal.aborted ? watchdog.signal.reason : connectionFailure(error, request, secrets());
    }
    watchdog.close();
    if (received < (size ?? 0)) throw new ConnectionError(`${subject()} ended after ${received} of ${size} bytes.`);
    controller.close();
  };
  const cancel = (): void => {
    isUsed = true;
    watchdog.close();
    discard(reader);
  };

  watchdog.pause();
  const stream = new ReadableStream<Uint8Array>({ pull, cancel }, { highWaterMark: 0 });
  // What is left of a stream that was read or cancelled would pass for a whole, shorter file.
  const take = (): Reader => {
    if (!isUsed && !stream.locked) return stream.getReader();
    throw new ArgumentError("stream", `The download from ${subject()} has been read already. Ask for it again.`);
  };
  const bytes = async (): Promise<Uint8Array> => (await readAll(take(), settings.maxDownloadBytes, subject)).bytes();
  // A log with one bad byte is still of use, so that is no error.
  const text = async (): Promise<string> =>
    declaredText(await bytes(), response.headers, () =>
      new Reporter({}, settings.logger).log("warn", () => `${subject()} gave bytes that are not text, shown as U+FFFD`),
    );
  return {
    stream,
    size,
    bytes,
    text,
    saveTo: async (path) => saveStream(take(), path),
  };
}
