import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { stringifyJson } from "../../client/request/json.js";
import { fromBinary } from "../../support/bytes.js";
import { isRecord } from "../../support/values.js";
import type { Reply } from "./reply.js";

/** A reply as it goes over the wire. */
export interface Encoded {
  status: number;
  headers: Headers;
  body: Uint8Array | undefined;
}

export const VERSIONS = ["2022-11-28", "2026-03-10"];
const DROPPED_IN_2026 = ["assignee", "merge_commit_sha", "has_downloads", "rate"];

export function isVersion2026({ headers }: { headers: Headers }): boolean {
  return headers.get("x-github-api-version") === VERSIONS[1];
}

export function encode({ status, headers: own, json, content }: Reply): Encoded {
  const headers = new Headers(own);
  if (json !== undefined) headers.set("content-type", "application/json; charset=utf-8");
  const body = json === undefined ? content : toJson(json);
  const isEmpty = body === undefined || [204, 205, 304].includes(status);
  return {
    status,
    headers,
    body: isEmpty ? undefined : typeof body === "string" ? new TextEncoder().encode(body) : body,
  };
}

export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    // Slower, but it can write a `bigint`.
    return stringifyJson(value, "reply");
  }
}

/** Gives a read its ETag, which GitHub makes of three headers and the body, and answers 304 to a caller who has it. */
export function conditional(reply: Encoded, request: Headers): Encoded {
  if (reply.status !== 200 || !reply.body) return reply;
  const { headers } = reply;
  const token = request.get("authorization");
  // Over a network, `fetch` would have added this `Accept`.
  const varying = [request.get("accept") ?? "*/*", token, request.get("cookie")].filter((value) => value !== null);
  const hash = sha256
    .create()
    .update(fromBinary(`${varying.join(":")}:`))
    .update(reply.body);
  const etag = headers.get("etag") ?? `W/"${bytesToHex(hash.digest())}"`;
  headers.set("etag", etag);
  headers.set("cache-control", `${token ? "private" : "public"}, max-age=60, s-maxage=60`);
  headers.set("vary", "Accept, Authorization");
  const opaque = (tag: string): string => tag.trim().replace(/^W\//, "");
  if (!request.get("if-none-match")?.split(",").map(opaque).includes(opaque(etag))) return reply;
  headers.delete("content-type");
  return { status: 304, headers, body: undefined };
}

/** A model as API version 2026-03-10 gives it. */
export function asOf2026(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asOf2026);
  if (!isRecord(value)) return value;
  // An issue's event keeps its `assignee`.
  const kept = Object.entries(value).filter(([name]) => "event" in value || !DROPPED_IN_2026.includes(name));
  // A deployment's payload is the caller's own.
  return Object.fromEntries(kept.map(([name, field]) => [name, name === "payload" ? field : asOf2026(field)]));
}
