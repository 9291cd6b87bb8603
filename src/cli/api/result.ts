import type { Download, Paginator } from "../../index.js";
import { writeContent } from "../output/content.js";
import { writeJson, writeJsonLines } from "../output/stdout.js";
import type { Method } from "./methods.js";

/** Prints what a method returned, according to its kind. */
export async function printResult(kind: Method["kind"], returned: unknown, raw: boolean): Promise<void> {
  if (kind === "list") return printList(returned as Paginator<unknown>);
  const result = await returned;
  if (kind === "download") return writeContent((result as Download).stream, raw);
  if (kind === "text") return writeContent([new TextEncoder().encode(result as string)], raw);
  if (result !== undefined) await writeJson(result);
}

async function printList(list: Paginator<unknown>): Promise<void> {
  for await (const { items } of list.pages()) await writeJsonLines(items);
}
