import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { type Call, Client, type Download, type Paginator, type ValidationMode } from "hubwright";
import { stringifyJson } from "../../src/client/request/json.js";
import type { CatalogEntry } from "../../src/resources/catalog-entry.js";
import { catalog } from "../../src/resources/generated/catalog/index.js";
import { isRecord } from "../../src/support/values.js";
import type { Recording } from "./recordings.js";

/** What a public method made of a recording. `requested` has every URL that it asked for. */
export type Outcome = { requested: string[] } & ({ faithful: boolean } | { error: Error });

type Method = CatalogEntry & { resource: string; name: string };

const METHODS: Method[] = Object.entries(catalog).flatMap(([resource, methods]) =>
  Object.entries(methods).map(([name, entry]) => ({ ...entry, resource, name })),
);

const UPLOAD = "repos/upload-release-asset";
const FILE = new TextEncoder().encode("replayed");

/** Calls the recording's method on a client whose `fetch` answers with it. Nothing leaves the process. */
export async function play(recording: Recording, validation: ValidationMode): Promise<Outcome> {
  const reply = recording.operation === UPLOAD ? asUploadOfFile(recording) : recording;
  const requested: string[] = [];
  const fetch = async (input: Request | URL | string, init?: RequestInit): Promise<Response> => {
    const request = new Request(input, init);
    const count = requested.push(request.url);
    // An upload takes its file's digest as the file is read.
    await request.arrayBuffer();
    if (count === 1) return responseOf(reply);
    // What came next was not recorded: the assets that a failed upload looks through, or a redirect's target.
    return reply.operation === UPLOAD ? Response.json([]) : new Response(null, { status: 404 });
  };
  const github = new Client("replay-token", { fetch, validation, retry: false, rateLimit: false, cache: false });
  try {
    return { requested, faithful: await call(github, reply) };
  } catch (error) {
    return { requested, error: error as Error };
  }
}

/** Whether a body is text, and no JSON for a model to check. */
export function isText({ body, headers }: Recording): boolean {
  return typeof body === "string" && !/^application\/json/.test(new Headers(headers).get("content-type") ?? "");
}

function responseOf(recording: Recording): Response {
  const { status, body } = recording;
  const headers = new Headers(recording.headers);
  // Recorders put `<name>` in place of private names, and no URL in a Link header can hold those brackets.
  const link = headers.get("link");
  if (link) headers.set("link", link.replace(/([/=])<(\w+)>/g, "$1$2"));
  if (body === undefined || [204, 205, 304].includes(status)) return new Response(null, { status, headers });
  return new Response(isText(recording) ? (body as string) : stringifyJson(body), { status, headers });
}

/** Whether the method gives what the recording says. */
async function call(github: Client, recording: Recording): Promise<boolean> {
  const { status, body, accept } = recording;
  const method = methodFor(recording);
  const params = { ...recording.params, ...requiredContent(method) };
  if (
    isText(recording) &&
    status < 300 &&
    /\.(raw|html|diff|patch|sha)\b/.test(accept ?? "") &&
    method.kind === "call"
  ) {
    return (await github.request(method.route, params, { as: "text", headers: { accept: accept as string } })) === body;
  }
  const resources = github as unknown as Record<string, Record<string, (...args: unknown[]) => unknown>>;
  const result = resources[method.resource]?.[method.name]?.(
    params,
    /\.star\b/.test(accept ?? "") ? { media: "star" } : {},
  );
  const isEmpty = body === undefined || body === null || body === "";
  switch (method.kind) {
    case "check":
      return (await result) === status < 300;
    case "download":
      return (await (await (result as Call<Download>)).text()) === (body ?? "");
    case "text":
      return (await result) === (body ?? "");
    case "list": {
      const { items, data } = await (result as Paginator<unknown>).page(1);
      if (status !== 200) return items.length === 0;
      const recorded = method.items && isRecord(body) ? (body[method.items] ?? []) : body;
      return isDeepStrictEqual(data, body) && isDeepStrictEqual(items, recorded);
    }
    case "call": {
      const data = await result;
      return data === undefined ? isEmpty || isDeepStrictEqual(body, {}) : isDeepStrictEqual(data, body);
    }
  }
}

/** The operation's method for the recorded media type, or else its main one. */
function methodFor({ operation, accept }: Recording): Method {
  const own = METHODS.filter(({ id }) => id === operation);
  const unversioned = (type: string): string => type.replace(".v3", "");
  const method =
    own.find((entry) => entry.accept && unversioned(entry.accept) === unversioned(accept ?? "")) ??
    own.find((entry) => !entry.extra);
  if (method === undefined) throw new Error(`There is no method for ${operation}`);
  return method;
}

/** Requests were not recorded, and only these few methods refuse to send one without content. */
function requiredContent({ id, params }: Method): object {
  if (id === UPLOAD) return { name: "replayed.txt", data: FILE };
  return params.data === undefined ? {} : { data: params.data === "string" ? "replayed" : {} };
}

/** `uploadAsset` checks the reply's size and digest against its file, and the recorded file is gone. */
function asUploadOfFile(recording: Recording): Recording {
  if (!isRecord(recording.body)) return recording;
  const body = { ...recording.body };
  if (typeof body.size === "number") body.size = FILE.length;
  if (typeof body.digest === "string") body.digest = `sha256:${createHash("sha256").update(FILE).digest("hex")}`;
  return { ...recording, body };
}
