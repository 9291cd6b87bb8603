import { invalid } from "../errors/arguments.js";
import { toBytes, utf8 } from "../support/bytes.js";
import { Gatherer } from "../support/gather.js";
import { startTimer } from "../support/wait.js";
import { type Answer, headersOf, type Incoming, MOST_BYTES } from "./incoming.js";

/** What is needed of Node's `IncomingMessage`. It is spelled out so that the types need no `@types/node`. */
export interface NodeRequest {
  method?: string | undefined;
  headers: Record<string, string | string[] | undefined>;
  readonly readableDidRead: boolean;
  readonly readableEnded: boolean;
  readonly destroyed: boolean;
  on(event: string, listener: (chunk: unknown) => void): unknown;
  pause(): unknown;
  resume(): unknown;
}

/** What is needed of Node's `ServerResponse`. */
export interface NodeResponse {
  readonly headersSent: boolean;
  writeHead(status: number, headers: Record<string, string>): unknown;
  write(text: string): unknown;
  end(text: string): unknown;
}

/** Closing a socket with unread bytes resets it, so the sender is first given this long to read the answer. */
const LINGER = 500;

export async function serveNode(
  answer: (incoming: Incoming) => Promise<Answer>,
  request: NodeRequest,
  response: NodeResponse,
  next: (() => void) | undefined,
): Promise<void> {
  if (typeof request?.on !== "function") {
    throw invalid(
      "request",
      "Node's own request. Use request.raw in Fastify, and webhooks.fetch for a Request",
      request,
    );
  }
  if (next && request.method !== "POST") return next();
  const result = await answer({
    method: request.method,
    header: (name) => request.headers[name]?.toString(),
    read: () => readBody(request),
  });
  if (response.headersSent) return;
  const headers = headersOf(result);
  // The texts are ASCII.
  headers["content-length"] = String(result.text.length);
  if (result.status !== 413) {
    response.writeHead(result.status, headers);
    response.end(result.text);
    return;
  }
  response.writeHead(413, { ...headers, connection: "close" });
  response.write(result.text);
  startTimer(LINGER, () => response.end(""));
}

function readBody(request: NodeRequest): ReturnType<Incoming["read"]> {
  if (request.readableDidRead || request.readableEnded) return Promise.resolve(keptBody(request));
  return new Promise((resolve, reject) => {
    let content: Gatherer | undefined = new Gatherer();
    const onClose = (): void => {
      if (!request.readableEnded) reject(new Error("The request ended early"));
    };
    if (request.destroyed) return onClose();
    request.on("data", (chunk) => {
      const bytes = typeof chunk === "string" ? utf8(chunk) : (chunk as Uint8Array);
      if (content && content.add(bytes).size <= MOST_BYTES) return;
      content = undefined;
      request.pause();
      resolve("too large");
    });
    request.on("end", () => resolve(content ?? "too large"));
    request.on("error", reject);
    request.on("close", onClose);
    request.resume();
  });
}

/** `express.raw()` leaves the bytes in `body`. NestJS and Google's Functions Framework leave them in `rawBody`. */
function keptBody(request: object): Gatherer | "too large" | "read before" {
  const { rawBody, body } = request as { rawBody?: unknown; body?: unknown };
  const bytes = toBytes(rawBody) ?? toBytes(body);
  if (bytes === undefined) return "read before";
  return bytes.length > MOST_BYTES ? "too large" : new Gatherer().add(bytes);
}
