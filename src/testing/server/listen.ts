import type { IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { FakeServer } from "../types.js";
import type { Server } from "./server.js";

export async function listen(server: Server): Promise<FakeServer> {
  // An `import` would break a browser's bundle of the rest.
  const http = globalThis.process?.getBuiltinModule?.("node:http");
  if (!http) throw new Error("fake.listen() needs Node 20.16 or later, Bun or Deno. Elsewhere, use fake.fetch.");
  const listener = http.createServer();
  await new Promise<void>((resolve, reject) => listener.once("error", reject).listen(0, "127.0.0.1", resolve));
  const url = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`;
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
  const chunks: Uint8Array[] = [];
  for await (const chunk of request) chunks.push(chunk);
  const answer = await server.handle({
    method: request.method ?? "GET",
    url: new URL(root + request.url),
    headers: new Headers(
      Object.entries(request.headers).map(([name, value]): [string, string] => [name, String(value)]),
    ),
    bytes: new Uint8Array(Buffer.concat(chunks)),
  });
  if (answer === "disconnect") response.destroy();
  else if (answer !== "timeout") response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(answer.body);
}
