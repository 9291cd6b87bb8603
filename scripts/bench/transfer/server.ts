import { createHash } from "node:crypto";
import { once } from "node:events";
import { createReadStream, statSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { pipeline } from "node:stream/promises";

export async function digestOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of chunks) hash.update(chunk);
  return `sha256:${hash.digest("hex")}`;
}

/** Takes uploads, whose digests it adds to `received`, and serves `file` as every asset and artifact. */
export async function serveTransfers(file: string, received: string[]): Promise<{ url: string; server: Server }> {
  const server = createServer(async (request, response) => {
    const json = (status: number, body: unknown): void =>
      void response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    const { method, url = "", headers } = request;
    if (method === "POST") {
      const digest = await digestOf(request);
      received.push(digest);
      json(201, { id: 1, name: "large.bin", state: "uploaded", size: Number(headers["content-length"]), digest });
    } else if (url === "/storage") {
      const head = { "content-length": statSync(file).size, "content-type": "application/zip" };
      await pipeline(createReadStream(file), response.writeHead(200, head));
    } else if (url.endsWith("/artifacts/1")) {
      json(200, { id: 1, name: "large", expired: false, digest: await digestOf(createReadStream(file)) });
    } else if (url.includes("/releases/assets/") || url.endsWith("/zip")) {
      response.writeHead(302, { location: "/storage" }).end();
    } else {
      json(200, url.includes("/assets") ? [] : { id: 1, upload_url: "/repos/acme/widget/releases/1/assets" });
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, server };
}
