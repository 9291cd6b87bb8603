import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { inActions } from "../actions.js";
import { EXIT, Failure } from "../exit.js";
import { escapeControls, escapeLogMarkers } from "./escape.js";
import { clearStatus } from "./stderr.js";

/** Whoever read stdout has gone, as `head` does. That is no failure. */
export class OutputClosed extends Error {}

/** Resolves once the system has taken `data`, so a slow reader slows the writer and memory stays flat. */
export async function write(data: string | Uint8Array): Promise<void> {
  if (process.stdout.isTTY) clearStatus();
  try {
    // Node's stream for a file takes a short write for a whole one, and that is how a disk fills.
    if (!(process.stdout instanceof Socket)) return writeFileSync(1, data);
    await new Promise<void>((resolve, reject) => {
      process.stdout.write(data, (error) => (error ? reject(error) : resolve()));
    });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "EPIPE" || code === "ECONNRESET") throw new OutputClosed();
    throw new Failure(`Cannot write the output: ${message}`, EXIT.failed);
  }
}

/** One value: indented on a terminal, and on one line elsewhere. */
export function writeJson(value: unknown): Promise<void> {
  return write(guardJson(`${stringify(value, process.stdout.isTTY ? 2 : 0)}\n`));
}

export function writeJsonLines(items: readonly unknown[]): Promise<void> {
  return write(guardJson(items.map((item) => `${stringify(item, 0)}\n`).join("")));
}

function guardJson(json: string): string {
  const shown = process.stdout.isTTY ? escapeControls(json) : json;
  return inActions() ? escapeLogMarkers(shown) : shown;
}

/** JSON in which an integer beyond 2^53 stays exact. */
export function stringify(value: unknown, indent: number): string {
  try {
    return JSON.stringify(value, undefined, indent);
  } catch {
    // It holds a bigint, which Node 20 can write only by way of a string. A replacer is slow, so it comes second.
    const mark = randomUUID();
    const marked = JSON.stringify(value, (_, field) => (typeof field === "bigint" ? mark + field : field), indent);
    return marked.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
  }
}
