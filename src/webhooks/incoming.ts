// What the two kinds of server have in common: a request comes in, and an answer goes out.
import { textOf } from "../client/transport/body.js";
import type { Gatherer } from "../support/gather.js";
import { parseJson } from "../support/json.js";
import { isRecord } from "../support/values.js";

/** GitHub sends no larger payload. */
export const MOST_BYTES = 25 * 1024 * 1024;

export interface Incoming {
  method: string | undefined;
  header(name: string): string | undefined;
  /** Stops reading at `MOST_BYTES`. It rejects if the sender goes away. */
  read(): Promise<Gatherer | "too large" | "read before">;
  /** Asks the runtime to let work go on after the answer. */
  keepAlive?(work: Promise<unknown>): void;
}

export interface Answer {
  status: number;
  text: string;
}

export function headersOf({ status, text }: Answer): Record<string, string> {
  const headers: Record<string, string> = {};
  if (text !== "") headers["content-type"] = "text/plain; charset=utf-8";
  if (status === 405) headers.allow = "POST";
  return headers;
}

/** The object in a body of JSON, or in the `payload` field of a form. */
export function payloadIn(body: Gatherer): Record<string, unknown> | undefined {
  const text = textOf(body);
  // The format is read from the body itself, since relays and curl send JSON under a form's content type.
  const json = /^\s*\{/.test(text) ? text : new URLSearchParams(text).get("payload");
  try {
    const payload = parseJson(json ?? "");
    return isRecord(payload) ? payload : undefined;
  } catch {
    return undefined;
  }
}
