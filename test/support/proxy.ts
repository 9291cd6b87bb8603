import { type AddressInfo, connect, type Server, type Socket } from "node:net";
import { onTestFinished } from "vitest";
import { serve } from "./server.js";

/** A proxy that ends every tunnel at one loopback server, whatever host is asked for. It notes what passes. */
export async function startProxy(target: Server, status = 200) {
  const { url, server } = await serve((_, response) => response.writeHead(405).end());
  const seen = { url, tunnels: [] as string[], logins: [] as (string | undefined)[], bytes: "" };
  server.on("connect", (request, socket: Socket) => {
    seen.tunnels.push(request.url as string);
    seen.logins.push(request.headers["proxy-authorization"]);
    onTestFinished(() => void socket.destroy());
    if (status !== 200) return void socket.end(`HTTP/1.1 ${status} No\r\n\r\n`);
    const upstream = connect((target.address() as AddressInfo).port, "127.0.0.1", () => {
      socket.write("HTTP/1.1 200 OK\r\n\r\n");
      socket.on("data", (chunk) => (seen.bytes += chunk.toString("latin1")));
      socket.pipe(upstream).pipe(socket);
    });
    for (const end of [socket, upstream]) end.on("error", () => end.destroy());
    socket.on("close", () => upstream.destroy());
  });
  return seen;
}
