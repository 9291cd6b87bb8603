import { fstatSync } from "node:fs";
import type { Download, Paginator } from "../../index.js";
import { writeContent } from "../output/content.js";
import { showCount, showTransfer } from "../output/progress.js";
import { canShowStatus } from "../output/stderr.js";
import { writeJson, writeJsonLines } from "../output/stdout.js";
import { fullName, type Method } from "./methods.js";

/** Prints what a method returned, according to its kind. */
export async function printResult(method: Method, returned: unknown, raw: boolean): Promise<void> {
  const { kind } = method;
  if (kind === "list") return printList(fullName(method), returned as Paginator<unknown>);
  const result = await returned;
  if (kind === "download") return writeContent(withProgress(fullName(method), result as Download), raw);
  if (kind === "text") return writeContent([new TextEncoder().encode(result as string)], raw);
  if (result !== undefined) await writeJson(result);
}

async function printList(name: string, list: Paginator<unknown>): Promise<void> {
  // The reader of a pipe, such as jq, may be writing to the same terminal.
  const isCounted = canShowStatus() && fstatSync(process.stdout.fd).isFile();
  let count = 0;
  for await (const { items } of list.pages()) {
    await writeJsonLines(items);
    count += items.length;
    if (isCounted) showCount(name, count);
  }
}

async function* withProgress(name: string, { stream, size }: Download): AsyncIterable<Uint8Array> {
  let received = 0;
  for await (const chunk of stream) {
    received += chunk.length;
    // On a terminal the content itself shows how far it has come.
    if (!process.stdout.isTTY) showTransfer(name, received, size);
    yield chunk;
  }
}
