// The loopback GitHub of the benchmark, in a process of its own. A list's repository name sets its
// length, its latency and whether its items have drift: `issues-5000-latency-50-drift`.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { recordingsOf } from "../demo/recordings.js";
import { issueOf } from "./issues.js";

const repository = JSON.stringify(recordingsOf("get-repository")[0].response);

/** Pages are kept so that the client, and not this server, is what gets timed. */
const rendered = new Map<string, Buffer>();
const MOST_RENDERED = 500;

function renderPage(first: number, count: number, hasDrift: boolean): Buffer {
  const key = `${first} ${count} ${hasDrift}`;
  const page =
    rendered.get(key) ??
    Buffer.from(JSON.stringify(Array.from({ length: count }, (_, index) => issueOf(first + index, hasDrift))));
  if (rendered.size < MOST_RENDERED) rendered.set(key, page);
  return page;
}

let replies = 0;
const server = createServer((request, response) => {
  const url = new URL(request.url ?? "/", `http://${request.headers.host}`);
  const headers: Record<string, string> = {
    "content-type": "application/json; charset=utf-8",
    // Never the same twice, so a client's cache is all cost and no gain.
    etag: `W/"${String(++replies).padStart(64, "0")}"`,
    "x-github-request-id": `BENCH:${replies}`,
    "x-ratelimit-limit": "5000",
    "x-ratelimit-remaining": "4999",
    "x-ratelimit-used": "1",
    "x-ratelimit-reset": String(Math.floor(Date.now() / 1000) + 3600),
    "x-ratelimit-resource": "core",
  };
  const list = /\/issues-(\d+)-latency-(\d+)(-drift)?\/issues$/.exec(url.pathname);
  if (!list) return void response.writeHead(200, headers).end(repository);

  const [total, latency] = [Number(list[1]), Number(list[2])];
  const size = Math.min(Number(url.searchParams.get("per_page") ?? 30), 100);
  const page = Number(url.searchParams.get("page") ?? 1);
  const last = Math.ceil(total / size);
  const link = (number: number, relation: string): string =>
    `<${url.origin}${url.pathname}?per_page=${size}&page=${number}>; rel="${relation}"`;
  if (page < last) headers.link = `${link(page + 1, "next")}, ${link(last, "last")}`;
  const before = (page - 1) * size;
  const body = renderPage(before + 1, Math.min(size, total - before), list[3] !== undefined);
  const reply = (): void => void response.writeHead(200, headers).end(body);
  if (latency > 0) setTimeout(reply, latency);
  else reply();
});
server.listen(0, "127.0.0.1", () => process.send?.(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
process.on("disconnect", () => process.exit());
