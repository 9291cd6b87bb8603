// Prints the deliveries that one receiver handles in a second of its own CPU time. They are the payloads of
// @octokit/webhooks-examples in turn, each with a new id. Over HTTP, they come from another process.
import { fork } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { Agent, createServer, type RequestListener, request } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";

const SECRET = "a secret";
const PATH = "/api/github/webhooks";
const [WARM_UP, MEASURED, AT_ONCE] = [10_000, 10_000, 8];

type Send = (headers: Record<string, string>, body: Buffer<ArrayBuffer>) => Promise<number | undefined>;

function sender(send: Send): (count: number) => Promise<unknown> {
  const events: { name: string; examples: object[] }[] = createRequire(import.meta.url)("@octokit/webhooks-examples");
  const deliveries = events.flatMap(({ name, examples }) =>
    examples.map((payload) => {
      const body = Buffer.from(JSON.stringify(payload));
      const signature = `sha256=${createHmac("sha256", SECRET).update(body).digest("hex")}`;
      return {
        body,
        headers: { "content-type": "application/json", "x-github-event": name, "x-hub-signature-256": signature },
      };
    }),
  );
  return (count) => {
    let sent = 0;
    const sendAll = async (): Promise<void> => {
      while (sent < count) {
        const { body, headers } = deliveries[sent++ % deliveries.length] as (typeof deliveries)[number];
        const status = await send({ ...headers, "x-github-delivery": randomUUID() }, body);
        if (status !== 200) throw new Error(`A delivery got ${status}`);
      }
    };
    return Promise.all(Array.from({ length: AT_ONCE }, sendAll));
  };
}

async function receiver(
  name: string,
  handler: () => void,
): Promise<{ node: RequestListener; fetch(request: Request): Promise<Response> }> {
  if (name === "hubwright") {
    const { Webhooks } = await import("hubwright/webhooks");
    return new Webhooks({ secret: SECRET }).onAny(handler);
  }
  const { Webhooks, createNodeMiddleware, createWebMiddleware } = await import("@octokit/webhooks");
  const webhooks = new Webhooks({ secret: SECRET });
  webhooks.onAny(handler);
  return { node: createNodeMiddleware(webhooks), fetch: createWebMiddleware(webhooks) };
}

async function measure(name: string, mount: string): Promise<number> {
  let handled = 0;
  const { node, fetch } = await receiver(name, () => handled++);
  let deliver: (count: number) => Promise<unknown>;
  if (mount === "fetch") {
    const url = `http://localhost${PATH}`;
    deliver = sender(
      async (headers, body) => (await fetch(new Request(url, { method: "POST", headers, body }))).status,
    );
  } else {
    const server = createServer(node).listen(0, "127.0.0.1").unref();
    await once(server, "listening");
    const child = fork(process.argv[1] as string, ["sender", String((server.address() as AddressInfo).port)]);
    child.on("exit", (code) => process.exit(code ?? 1));
    await once(child, "message");
    deliver = (count) => {
      child.send(count);
      return once(child, "message");
    };
  }
  await deliver(WARM_UP);
  const before = process.cpuUsage();
  await deliver(MEASURED);
  const { user, system } = process.cpuUsage(before);
  if (handled !== WARM_UP + MEASURED) throw new Error(`${handled} deliveries were handled`);
  return (MEASURED * 1e6) / (user + system);
}

function serveAsSender(port: string): void {
  const agent = new Agent({ keepAlive: true });
  const deliver = sender(async (headers, body) => {
    const [response] = await once(
      request(`http://127.0.0.1:${port}${PATH}`, { method: "POST", headers, agent }).end(body),
      "response",
    );
    await once(response.resume(), "end");
    return response.statusCode;
  });
  process.on("message", (count) => deliver(Number(count)).then(() => process.send?.("done")));
  process.on("disconnect", () => process.exit());
  process.send?.("ready");
}

const [name = "", argument = ""] = process.argv.slice(2);
if (name === "sender") serveAsSender(argument);
else process.stdout.write(String(await measure(name, argument)), () => process.exit());
