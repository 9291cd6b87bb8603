import { readAll } from "../client/transport/body.js";
import { invalid } from "../errors/arguments.js";
import { ResponseTooLargeError } from "../errors/index.js";
import { type Answer, headersOf, type Incoming, MOST_BYTES } from "./incoming.js";

interface Lifetime {
  waitUntil(work: Promise<unknown>): unknown;
}

/** Runtimes differ in which argument has `waitUntil`: on Workers it is the third, and elsewhere the second. */
export async function serveFetch(
  answer: (incoming: Incoming) => Promise<Answer>,
  request: Request,
  context: unknown[],
): Promise<Response> {
  if (typeof request?.headers?.get !== "function") {
    throw invalid("request", "a Request. Use c.req.raw in Hono, and webhooks.node on a Node server", request);
  }
  const lifetime = context.findLast((part): part is Lifetime => typeof Object(part).waitUntil === "function");
  const result = await answer({
    method: request.method,
    header: (name) => request.headers.get(name) ?? undefined,
    async read() {
      if (request.bodyUsed || request.body?.locked) return "read before";
      try {
        return await readAll(request.body?.getReader(), MOST_BYTES, () => "a delivery");
      } catch (error) {
        if (error instanceof ResponseTooLargeError) return "too large";
        throw error;
      }
    },
    keepAlive: (work) => lifetime?.waitUntil(work),
  });
  return new Response(result.text || null, { status: result.status, headers: headersOf(result) });
}
