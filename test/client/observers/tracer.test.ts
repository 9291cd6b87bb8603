import { context, SpanKind, SpanStatusCode } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { failureOf, json, quota, R, repo, runOut, scripted, TOKEN, useFakeClock } from "../../support/scripted.js";

function traced(script: Parameters<typeof scripted>[0], options = {}) {
  const exporter = new InMemorySpanExporter();
  const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer("test");
  return {
    tracer,
    spans: () => exporter.getFinishedSpans(),
    ...scripted(script, { tracer, validation: "off", ...options }),
  };
}

describe("the tracer", () => {
  test("gets one span for a call, with its attempts, its wait and its quota", async () => {
    useFakeClock();
    const { github, spans } = traced((_, count) =>
      count === 1
        ? json(429, { message: "secondary rate limit" }, { "retry-after": "7" })
        : json(200, {}, { ...quota(41, 600), "x-github-request-id": "AB:12" }),
    );
    await runOut(github.repos.get(repo));
    expect(spans()).toMatchObject([
      { name: "repos/get", kind: SpanKind.CLIENT, status: { code: SpanStatusCode.UNSET } },
    ]);
    expect(spans()[0].attributes).toEqual({
      "github.operation": "repos/get",
      "http.request.method": "GET",
      "url.full": `https://api.github.com${R}`,
      "server.address": "api.github.com",
      "server.port": 443,
      "http.response.status_code": 200,
      "github.attempts": 2,
      "github.wait_ms": 7000,
      "github.request_id": "AB:12",
      "github.rate_limit.resource": "core",
      "github.rate_limit.remaining": 41,
    });
  });

  test.each([
    ["http://git.example.com/api/v3", "git.example.com", 80],
    ["https://[::1]:8443/api/v3", "::1", 8443],
  ])("gets the address and port of %s", async (baseUrl, address, port) => {
    const { github, spans } = traced(() => json(200), { baseUrl });
    await github.repos.get(repo);
    expect(spans()[0].attributes).toMatchObject({ "server.address": address, "server.port": port });
  });

  test("gets one for each page, under the span that is active", async () => {
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    onTestFinished(() => context.disable());
    const next = { link: `<https://api.github.com${R}/labels?page=2>; rel="next"` };
    const { github, tracer, spans } = traced((_, count) => json(200, [{ id: count }], count === 1 ? next : {}));
    const parent = await tracer.startActiveSpan("job", async (span) => {
      await github.issues.listLabelsForRepo({ repo }).all();
      return span.spanContext().spanId;
    });
    expect(spans().map((span) => [span.name, span.parentSpanContext?.spanId])).toEqual(
      Array(2).fill(["issues/list-labels-for-repo", parent]),
    );
  });

  test.each([
    ["NotFoundError", json(404, { message: "Not Found" }), (github) => github.repos.get(repo)],
    ["ResponseValidationError", json(200, { id: "x" }), (github) => github.repos.get(repo)],
    ["ResponseValidationError", json(200, [{ id: "x" }]), (github) => github.issues.list({ repo }).all()],
    ["GraphQLError", json(200, { errors: [{ message: "No" }] }), (github) => github.graphql("{ a }")],
  ])("marks the span of a %s", async (name, reply, call) => {
    const { github, spans } = traced(() => reply, { validation: "standard" });
    await failureOf(call(github));
    expect(spans()).toMatchObject([{ status: { code: SpanStatusCode.ERROR }, attributes: { "error.type": name } }]);
  });

  test("is told no secret", async () => {
    const { github, spans } = traced(() => json(422, { message: `${TOKEN} and hunter2hunter2 are wrong` }));
    await failureOf(github.request("GET /things", { client_secret: "hunter2hunter2" }));
    const [{ name, attributes, status }] = spans();
    expect(status.message).toContain("are wrong");
    expect(JSON.stringify([name, attributes, status])).not.toMatch(/hunter2|a-secret-token/);
  });

  test("that throws is logged, and changes no call", async () => {
    const warn = vi.fn();
    const startSpan = () => {
      throw new Error("broken");
    };
    const { github } = scripted(() => json(200, { a: 1 }), { tracer: { startSpan }, logger: { warn } });
    expect(await github.request("GET /user")).toEqual({ a: 1 });
    expect(warn).toHaveBeenCalledExactlyOnceWith("hubwright: the tracer failed: broken");
  });
});
