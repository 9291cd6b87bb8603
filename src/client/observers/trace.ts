import type { ApiRequest } from "../contracts/api-request.js";
import type { AttemptListener, AttemptOutcome } from "../contracts/attempt.js";
import type { Span, Tracer } from "../contracts/tracer.js";
import { redactError } from "./redact.js";
import { type Reporter, shownUrl } from "./reporter.js";

/** OpenTelemetry's `SpanKind.CLIENT` and `SpanStatusCode.ERROR`. */
const CLIENT = 2;
const ERROR = 2;

/** Runs one call, or one page of a list, in a span. A tracer that fails is logged, and changes no call. */
export async function traced<T>(
  tracer: Tracer,
  reporter: Reporter,
  request: ApiRequest,
  work: (listener: AttemptListener) => Promise<T>,
): Promise<T> {
  const { id } = request.operation;
  let span: Span | undefined;
  reporter.guard("the tracer", () => {
    const { hostname, port, protocol } = new URL(request.url);
    const attributes = {
      "github.operation": id,
      "http.request.method": request.method,
      "url.full": shownUrl(request),
      // OpenTelemetry wants an IPv6 address without its brackets.
      "server.address": hostname.replace(/^\[|\]$/g, ""),
      "server.port": Number(port || (protocol === "https:" ? 443 : 80)),
    };
    span = tracer.startSpan(id, { kind: CLIENT, attributes });
  });
  let last: AttemptOutcome | undefined;
  let attempts = 0;
  let waited = 0;
  let idleSince = Date.now();
  const listener: AttemptListener = (outcome) => {
    last = outcome;
    attempts++;
    waited += Math.max(0, Date.now() - outcome.duration - idleSince);
    idleSince = Date.now();
  };
  try {
    return await work(listener);
  } catch (error) {
    // A call can end while it waits, as when it is aborted in the queue.
    if (!last || last.error) waited += Date.now() - idleSince;
    reporter.guard("the tracer", () => {
      const { name, message } = redactError(error, request.secrets);
      span?.setAttributes({ "error.type": name });
      span?.setStatus({ code: ERROR, message });
    });
    throw error;
  } finally {
    reporter.guard("the tracer", () => {
      span?.setAttributes({
        "http.response.status_code": last?.reply?.status,
        "github.attempts": attempts,
        "github.wait_ms": waited,
        "github.request_id": last?.reply?.apiHeaders.get("x-github-request-id") ?? undefined,
        "github.rate_limit.resource": last?.quota?.resource,
        "github.rate_limit.remaining": last?.quota?.remaining,
      });
      span?.end();
    });
  }
}
