// The loopback GitHub of the benchmark, in a process of its own. A list's repository name sets its
// length, its latency and whether its items have drift: `issues-5000-latency-50-drift`.
import { createServer } from "node:http";

import type { AddressInfo } from "node:net";
import { recordingsOf } from "../demo/recordings.js";

const ISSUE_BYTES = 7000;
/** Stands in the text of an issue wherever its own number goes. */
const NUMBER = 987654321;

const repository = JSON.stringify(recordingsOf("get-repository")[0].response);
const [sample] = recordingsOf("paginate-issues")[0].response as [Record<string, unknown>];

/** A recorded issue, filled out as a busy one is, in the pieces between its numbers. */
function issueTemplate(hasDrift: boolean): string[] {
  const label = (id: number): object => ({
    id,
    node_id: `LA_${id}`,
    url: `https://api.github.com/repos/acme/widget/labels/area-${id}`,
    name: `area-${id}`,
    color: "d73a4a",
    default: false,
    description: "Where the work lies",
  });
  const issue = {
    ...sample,
    id: NUMBER,
    number: NUMBER,
    node_id: `I_kwDO${NUMBER}`,
    title: `Issue ${NUMBER}`,
    labels: [1, 2, 3].map(label),
    assignee: sample.user,
    assignees: [sample.user],
    closed_by: sample.user,
    ...(hasDrift && { author_association: "NEWCOMER", comments_url: undefined, locked: null }),
  };
  const line = 'It fails with "exit 1" after step 12; the log is in run 8841.\n';
  const lines = Math.ceil((ISSUE_BYTES - JSON.stringify(issue).length) / JSON.stringify(line).length);
  return JSON.stringify({ ...issue, body: line.repeat(lines) }).split(String(NUMBER));
}

const templates = { clean: issueTemplate(false), drift: issueTemplate(true) };
/** Pages are kept so that the client, and not this server, is what gets timed. */
const rendered = new Map<string, Buffer>();
const MOST_RENDERED = 250;

function renderPage(first: number, count: number, kind: keyof typeof templates): Buffer {
  const key = `${first} ${count} ${kind}`;
  const page =
    rendered.get(key) ??
    Buffer.from(`[${Array.from({ length: count }, (_, i) => templates[kind].join(String(first + i)))}]`);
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
  const body = renderPage(before + 1, Math.min(size, total - before), list[3] ? "drift" : "clean");
  const reply = (): void => void response.writeHead(200, headers).end(body);
  if (latency > 0) setTimeout(reply, latency);
  else reply();
});
server.listen(0, "127.0.0.1", () => process.send?.(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
process.on("disconnect", () => process.exit());
