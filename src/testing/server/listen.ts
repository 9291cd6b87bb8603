import type { Server as HttpServer, IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { checkNames, countOption, invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { gather } from "../../support/gather.js";
import type { FakeListenOptions, FakeServer } from "../types.js";
import type { Server } from "./server.js";

const HIGHEST_PORT = 65_535;

function createListener(tls: FakeListenOptions["tls"]): HttpServer {
  // An `import` would break a browser's bundle of the rest.
  const http = globalThis.process?.getBuiltinModule?.("node:http");
  if (!http) throw new Error("fake.listen() needs Node 20.16 or later, Bun or Deno. Elsewhere, use fake.fetch.");
  if (tls === undefined) return http.createServer();
  try {
    if (!tls.key?.length || !tls.cert?.length) throw new Error("one of them is missing");
    const [key, cert] = [Buffer.from(tls.key), Buffer.from(tls.cert)];
    return globalThis.process.getBuiltinModule("node:https").createServer({ key, cert });
  } catch (error) {
    throw new ArgumentError(
      "tls",
      `"tls" must have a "key" and its "cert", both in PEM form: ${(error as Error).message}`,
    );
  }
}

export async function listen(server: Server, options: FakeListenOptions): Promise<FakeServer> {
  checkNames(options, ["port", "tls"], "option of listen");
  const port = countOption("port", options.port, 0);
  if (port > HIGHEST_PORT) throw invalid("port", `at most ${HIGHEST_PORT}`, port);
  const listener = createListener(options.tls);
  await new Promise<void>((resolve, reject) => listener.once("error", reject).listen(port, "127.0.0.1", resolve));
  const url = `${options.tls ? "https" : "http"}://127.0.0.1:${(listener.address() as AddressInfo).port}`;
  listener.on("request", (request, response) => serve(server, url, request, response).catch(() => response.destroy()));
  return {
    url,
    close: () =>
      new Promise((resolve) => {
        listener.close(() => resolve());
        listener.closeAllConnections();
      }),
  };
}

async function serve(server: Server, root: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const answer = await server.handle({
    method: request.method ?? "GET",
    url: new URL(root + request.url),
    headers: new Headers(
      Object.entries(request.headers).map(([name, value]): [string, string] => [name, String(value)]),
    ),
    bytes: await gather(request),
  });
  if (answer === "disconnect") response.destroy();
  else if (answer !== "timeout") response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(answer.body);
}
