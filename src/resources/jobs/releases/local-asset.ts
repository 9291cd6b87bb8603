import type { Upload } from "../../../client/contracts/api-request.js";
import { type Content, piecesOf } from "../../../client/request/content.js";
import { invalid } from "../../../errors/arguments.js";
import { ArgumentError } from "../../../errors/index.js";
import { oneLine } from "../../../support/text.js";
import { ignore, orAbort } from "../../../support/wait.js";
import { checkText, checkType } from "../job.js";
import { contentOf, replayable } from "./content.js";
import { contentTypeFor } from "./content-type.js";
import { digestOf, startDigest } from "./digest.js";
import type { AssetSource } from "./types.js";

export const SOURCE_FIELDS = ["path", "data", "size", "name", "label", "content_type"] satisfies (keyof AssetSource)[];

/** A stream up to this size may be kept in memory while it is sent. */
const LARGEST_KEPT = 16 * 1024 * 1024;

/** An asset that is still on this side: checked, measured, and ready to be read. */
export class LocalAsset {
  readonly name: string;
  readonly label: string | undefined;
  /** Set only if the caller chose one. */
  readonly contentType: string | undefined;
  readonly size: number;
  readonly repeatable: boolean;
  /** Known once the content has been read to its end. */
  digest: string | undefined;
  /** Whether it is a stream that has been read, in whole or in part. */
  isSpent = false;
  readonly #content: Content;
  #reading: AsyncGenerator<Uint8Array, void> | undefined;

  /** Refuses all that can be known to be wrong before a byte is sent. With `keep`, a small stream can be read again. */
  static async from(source: AssetSource, keep = false): Promise<LocalAsset> {
    const content = await contentOf(source);
    const isKept = keep && !content.repeatable && content.size <= LARGEST_KEPT;
    return new LocalAsset(source, isKept ? replayable(content) : content);
  }

  private constructor({ name, label, content_type }: AssetSource, content: Content) {
    const chosen = name ?? content.name;
    checkText("name", chosen);
    checkType("label", label, "string");
    if (content_type !== undefined && !/^[\w.+-]+\/[\x20-\x7e]+$/.test(content_type)) {
      throw invalid("content_type", 'a media type such as "application/zip"', content_type);
    }
    if (content.size === 0) {
      const parameter = content.name === undefined ? "data" : "path";
      throw new ArgumentError(parameter, `"${oneLine(chosen)}" is empty, and GitHub refuses an asset of 0 bytes.`);
    }
    this.name = chosen;
    this.label = label;
    this.contentType = content_type;
    this.size = content.size;
    this.repeatable = content.repeatable;
    this.#content = content;
  }

  /** Reads the content for its digest, which uses up a stream. */
  async measure(signal: AbortSignal | undefined): Promise<void> {
    try {
      this.digest ??= await orAbort(digestOf(this.#read(), this.size, signal), signal);
    } finally {
      this.close();
    }
  }

  /** Lets go of a file or a stream that was read in part. `fetch` does not always cancel a body that it drops. */
  close(): void {
    if (!this.#reading) return;
    this.#content.stop?.();
    this.#reading.return().catch(ignore);
    this.#reading = undefined;
  }

  /** Lets go of a stream that was kept, once it will not be read again. */
  dispose(): void {
    this.#content.dispose?.();
  }

  async toUpload(onSent: (bytes: number) => void): Promise<Upload> {
    const contentType = this.contentType ?? (this.#content.type || (await contentTypeFor(this.name)));
    return { size: this.size, repeatable: this.repeatable, contentType, open: () => this.#open(onSent) };
  }

  #open(onSent: (bytes: number) => void): ReadableStream<Uint8Array> {
    const pieces = this.#read();
    const digester = startDigest();
    let sent = 0;
    const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
      const { done, value } = await pieces.next();
      if (done) {
        if (sent === this.size) this.digest = digester.finish();
        return controller.close();
      }
      controller.enqueue(value);
      digester.update(value);
      sent += value.byteLength;
      if (sent <= this.size) onSent(sent);
    };
    return new ReadableStream({ pull }, { highWaterMark: 0 });
  }

  #read(): AsyncGenerator<Uint8Array, void> {
    this.close();
    this.isSpent = !this.repeatable;
    this.#reading = piecesOf(this.#content);
    return this.#reading;
  }
}
