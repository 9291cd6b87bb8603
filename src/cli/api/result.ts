import { fstatSync } from "node:fs";
import { STATUS_CODES } from "node:http";
import { type Call, type Download, HttpError, type Page, type Paginator } from "../../index.js";
import { writeContent } from "../output/content.js";
import { inline } from "../output/escape.js";
import { showCount, showTransfer } from "../output/progress.js";
import { canShowStatus, tell } from "../output/stderr.js";
import { write, writeJson, writeJsonLines } from "../output/stdout.js";
import { fullName, type Method } from "./methods.js";

export interface ResultFlags {
  raw?: true;
  include?: true;
  limit?: number;
  stable?: true;
}

/** Prints what a method returned, according to its kind. */
export async function printResult(method: Method, returned: unknown, flags: ResultFlags): Promise<void> {
  const { kind } = method;
  if (kind === "list") return printList(fullName(method), returned as Paginator<unknown>, flags);
  if (flags.include) await printHead(await (returned as Call<unknown>).withResponse());
  const result = await returned;
  const raw = flags.raw === true;
  if (result instanceof Uint8Array) return writeContent([result], raw);
  if (kind === "download") return writeContent(withProgress(fullName(method), result as Download), raw);
  if (kind === "text") return writeContent([new TextEncoder().encode(result as string)], raw);
  if (result !== undefined) await writeJson(result);
}

/** A reply's status and headers, laid out as gh does. `fetch` does not say which version of HTTP it spoke. */
export function printHead({ status, headers }: { status: number; headers: Headers }): Promise<void> {
  const capitals = (name: string): string => name.replace(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase());
  const lines = [...headers].map(([name, value]) => `${capitals(name)}: ${inline(value)}\r\n`);
  return write(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ""}\n${lines.join("")}\r\n`);
}

/** A refusal's headers are often what `--include` is wanted for. */
export async function withHeadOfFailure(work: Promise<void>, { include }: ResultFlags): Promise<void> {
  try {
    await work;
  } catch (error) {
    if (include && error instanceof HttpError) await Promise.allSettled([printHead(error)]);
    throw error;
  }
}

/** A list's pages, as far as `--limit` goes. With `--include`, each one's head is printed first. */
export async function* pagesOf(list: Paginator<unknown>, flags: ResultFlags): AsyncIterable<Page<unknown>> {
  let left = flags.limit ?? Number.POSITIVE_INFINITY;
  for await (const page of list.pages()) {
    if (flags.include) await printHead(page.response);
    yield { ...page, items: page.items.slice(0, left) };
    left -= page.items.length;
    if (left <= 0) return;
  }
}

async function printList(name: string, list: Paginator<unknown>, flags: ResultFlags): Promise<void> {
  // The reader of a pipe, such as jq, may be writing to the same terminal.
  const isCounted = canShowStatus() && fstatSync(process.stdout.fd).isFile();
  let count = 0;
  for await (const { items } of pagesOf(list, flags)) {
    await writeJsonLines(items);
    count += items.length;
    if (isCounted) showCount(name, count);
  }
  if ("checkpoint" in list) tell(`To go on from here, give from=${list.checkpoint}`);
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
