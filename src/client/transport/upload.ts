import { ArgumentError } from "../../errors/index.js";
import type { Upload } from "../contracts/api-request.js";
import type { Watchdog } from "./watchdog.js";

/** The bytes for one attempt. Each chunk counts as progress, and a source that fails ends the attempt. */
export async function openUpload(upload: Upload, watchdog: Watchdog): Promise<ReadableStream<Uint8Array>> {
  const reader = (await upload.open()).getReader();
  let sent = 0;
  const next = async (): Promise<Uint8Array | undefined> => {
    const { value } = await reader.read();
    sent += value?.byteLength ?? 0;
    if (value ? sent <= upload.size : sent === upload.size) return value;
    const found = value ? "more" : `only ${sent}`;
    throw new ArgumentError("size", `The upload's size is ${upload.size} bytes, but its source gave ${found}.`);
  };
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    try {
      const chunk = await next();
      // Once GitHub has the last byte it keeps the file, so first make sure that it is the last.
      if (chunk && sent === upload.size) while (await next());
      watchdog.restart();
      if (chunk) controller.enqueue(chunk);
      else controller.close();
    } catch (error) {
      watchdog.abort(error);
      throw error;
    }
  };
  return new ReadableStream({ pull, cancel: (reason) => reader.cancel(reason) }, { highWaterMark: 0 });
}
