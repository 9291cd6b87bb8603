// Prints the deliveries that each receiver handles in a second of CPU time. They are the payloads of
// @octokit/webhooks-examples, each with a new id. The receivers take turns, so that a slow spell falls on both.
// Over HTTP, the deliveries come from another process.
import { fork } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { Agent, createServer, type RequestListener, request } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import * as octokit from "@octokit/webhooks";
import { Webhooks } from "hubwright/webhooks";

const SECRET = "a secret";
const PATH = "/api/github/webhooks";
const [WARM_ROUNDS, ROUNDS, AT_ONCE] = [25, 40, 8];

const events: { name: string; examples: object[] }[] = createRequire(import.meta.url)("@octokit/webhooks-examples");
const DELIVERIES = events.flatMap(({ name, examples }) =>
  examples.map((payload) => {
    const body = Buffer.from(JSON.stringify(payload));
    const signature = `sha256=${createHmac("sha256", SECRET).update(body).digest("hex")}`;
    return {
      body,
      headers: { "content-type": "application/json", "x-github-event": name, "x-hub-signature-256": signature },
    };
  }),
);

/** Sends each payload once. */
function sendAll(send: (delivery: (typeof DELIVERIES)[number]) => Promise<number | undefined>): Promise<unknown> {
  const queue = DELIVERIES.values();
  const drain = async (): Promise<void> => {
    for (const { body, headers } of queue) {
      const withId = { ...headers, "x-github-delivery": randomUUID() };
      const status = await send({ body, headers: withId });
      if (status !== 200) throw new Error(`A delivery got ${status}`);
    }
  };
  return Promise.all(Array.from({ length: AT_ONCE }, drain));
}

function throughFetch(handle: (request: Request) => Promise<Response>): () => Promise<unknown> {
  const url = `http://localhost${PATH}`;
  return () => sendAll(async (delivery) => (await handle(new Request(url, { method: "POST", ...delivery }))).status);
}

async function throughHttp(listener: RequestListener): Promise<() => Promise<unknown>> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  const sender = fork(process.argv[1] as string, [String((server.address() as AddressInfo).port)]);
  sender.on("exit", () => process.exit(1));
  await once(sender, "message");
  return () => {
    sender.send("go");
    return once(sender, "message");
  };
}

function serveAsSender(port: string): void {
  const agent = new Agent({ keepAlive: true });
  process.on("message", async () => {
    await sendAll(async ({ body, headers }) => {
      const sent = request(`http://127.0.0.1:${port}${PATH}`, { method: "POST", headers, agent }).end(body);
      const [response] = await once(sent, "response");
      await once(response.resume(), "end");
      return response.statusCode;
    });
    process.send?.("done");
  });
  process.on("disconnect", () => process.exit());
  process.send?.("ready");
}

async function measure(mount: string): Promise<number[]> {
  let handled = 0;
  const ours = new Webhooks({ secret: SECRET }).onAny(() => handled++);
  const theirs = new octokit.Webhooks({ secret: SECRET });
  theirs.onAny(() => handled++);
  const rounds =
    mount === "fetch"
      ? [ours.fetch, octokit.createWebMiddleware(theirs)].map(throughFetch)
      : await Promise.all([ours.node, octokit.createNodeMiddleware(theirs)].map(throughHttp));

  const receivers = rounds.map((round) => ({ round, microseconds: 0 }));
  for (let count = -WARM_ROUNDS; count < ROUNDS; count++) {
    for (const receiver of receivers) {
      const before = process.cpuUsage();
      await receiver.round();
      const { user, system } = process.cpuUsage(before);
      if (count >= 0) receiver.microseconds += user + system;
    }
  }
  if (handled !== 2 * (WARM_ROUNDS + ROUNDS) * DELIVERIES.length) throw new Error(`Only ${handled} were handled`);
  return receivers.map(({ microseconds }) => (ROUNDS * DELIVERIES.length * 1e6) / microseconds);
}

const [, , argument = ""] = process.argv;
if (process.send) serveAsSender(argument);
else process.stdout.write(JSON.stringify(await measure(argument)), () => process.exit());
