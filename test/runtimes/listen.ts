import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";

export type Answer = (request: IncomingMessage, body: Buffer, response: ServerResponse) => unknown;

/** A server on a free loopback port, for use outside Vitest. */
export async function listen(answer: Answer) {
  const server = createServer((request, response) =>
    buffer(request).then(
      (body) => answer(request, body, response),
      () => response.destroy(),
    ),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
