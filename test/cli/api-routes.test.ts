import { spawnSync } from "node:child_process";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { type Received, sendJson, serve } from "../support/server.js";
import { hubwright, launch, start, TOKEN, tempFile } from "./process.js";

const env = { GH_REPO: "acme/widget" };
const quietGh = { GH_NO_UPDATE_NOTIFIER: "1", GH_TELEMETRY: "false" };
const hasGh = spawnSync("gh", ["--version"], { env: { ...process.env, ...quietGh } }).status === 0;

const answering = (body: unknown, status = 200) => serve((_, response) => sendJson(response, status, body));

function summary({ method, url, body }: Received) {
  const { pathname, searchParams } = new URL(url, "http://127.0.0.1");
  searchParams.sort();
  return [`${method} ${pathname}`, `${searchParams}`, body.length > 0 ? JSON.parse(`${body}`) : undefined];
}

/** gh takes a whole URL, which is how it reaches a server without TLS. */
function gh(url: string, [route, ...args]: string[], input: string) {
  const HOME = dirname(tempFile("empty"));
  const options = { env: { ...env, ...quietGh, HOME, GH_TOKEN: TOKEN }, input };
  return launch(url, "gh", ["api", `${url}/${route?.replace(/^\//, "")}`, ...args], options).done;
}

const programs = [
  ["hubwright", (url: string, args: string[], input: string) => hubwright(url, ["api", ...args], { env, input })],
  ["gh", gh],
] as const;

describe.for(programs)("%s api", ([name, api]) => {
  const run = test.skipIf(name === "gh" && !hasGh);

  run.each([
    ["user", ["GET /user", "", undefined]],
    ["/repos/{owner}/{repo}/issues?state=all", ["GET /repos/acme/widget/issues", "state=all", undefined]],
    ["repos/:owner/:repo/labels/c%23 -X DELETE", ["DELETE /repos/acme/widget/labels/c%23", "", undefined]],
    ["search/code -X GET -f q=a+b&c -F page=2", ["GET /search/code", "page=2&q=a%2Bb%26c", undefined]],
    [
      "a/b -f text=@me -f n=1 -F count=007 -F on=true -F none=null -F v=1.10 -F of={owner}/{repo} -F file=@-",
      [
        "POST /a/b",
        "",
        { text: "@me", n: "1", count: 7, on: true, none: null, v: "1.10", of: "acme/widget", file: '{"x":1}' },
      ],
    ],
    [
      "a/b --method PATCH -f labels[]=a -f labels[]=b -F empty[] -f in[k]=v",
      ["PATCH /a/b", "", { labels: ["a", "b"], empty: [], in: { k: "v" } }],
    ],
    ["a/b --input - -f page=1", ["POST /a/b", "page=1", { x: 1 }]],
  ])("%s", async (line, request) => {
    const { url, requests } = await answering({ ok: true });
    const { code, stdout } = await api(url, line.split(" "), '{"x":1}');
    expect([code, JSON.parse(stdout), requests.map(summary)]).toEqual([0, { ok: true }, [request]]);
  });

  run("prints a refusal's head and body, and exits with 1", async () => {
    const { url, requests } = await answering({ message: "Not Found" }, 404);
    const { code, stdout, stderr } = await api(url, ["a/b", "-i", "-H", "Accept: text/x-test"], "");
    expect([code, requests[0]?.headers.accept]).toEqual([1, "text/x-test"]);
    expect(stdout).toMatch(
      /^HTTP\/1.1 404 Not Found\n.*Content-Type: application\/json.*\r\n\r\n\{"message":"Not Found"\}\n?$/s,
    );
    expect(stderr).toContain("Not Found");
  });

  run("prints one page, or with --paginate each in its own shape", async () => {
    const { url } = await serve(({ url: path }, response) => {
      const id = /[?&]page=2/.test(path) ? 2 : 1;
      sendJson(
        response,
        200,
        { total_count: 2, runs: [{ id }] },
        id === 1 ? { link: `<${url}/a/b?page=2>; rel="next"` } : {},
      );
    });
    const page = (id: number) => `{"total_count":2,"runs":[{"id":${id}}]}`;
    expect((await api(url, ["a/b"], "")).stdout.trim()).toBe(page(1));
    expect((await api(url, ["a/b", "--paginate"], "")).stdout.replaceAll("\n", "")).toBe(page(1) + page(2));
  });
});

test("a route with its verb takes name=value, for its path too", async () => {
  const { url, requests } = await answering({});
  const args = ["PATCH /repos/{owner}/{repo}/labels/{name}", "own/name", "name=a/b #1", "color=123", "on:=true"];
  expect((await hubwright(url, ["api", ...args], { env })).code).toBe(0);
  expect(requests.map(summary)).toEqual([
    ["PATCH /repos/own/name/labels/a%2Fb%20%231", "", { color: "123", on: true }],
  ]);
});

test("a GET's list goes in the query, item by item", async () => {
  const { url, requests } = await answering({});
  await hubwright(url, ["api", "a/b", "-X", "GET", "-f", "id[]=1", "-f", "id[]=2"]);
  expect(requests.map(summary)).toEqual([["GET /a/b", "id%5B%5D=1&id%5B%5D=2", undefined]]);
});

test("a page that is not the last is told of, and --limit cuts a page", async () => {
  const { url, requests } = await serve((_, response) =>
    sendJson(response, 200, [{ id: 1 }, { id: 2 }], { link: `<${url}/a/b?page=2>; rel="next"` }),
  );
  expect((await hubwright(url, ["api", "a/b"])).stderr).toContain("--paginate");
  expect((await hubwright(url, ["api", "a/b", "--limit", "1"])).stdout).toBe('[{"id":1}]\n');
  expect(requests).toHaveLength(2);
});

const BINARY = Buffer.from([0xef, 0xbb, 0xbf, 0, 255, 10]);

test.each([
  [{ "content-type": "application/zip" }, BINARY],
  [{ "content-type": "application/vnd.github.raw+json" }, BINARY],
  [{ "content-type": "application/json", "content-disposition": "attachment" }, Buffer.from('{ "v": 1.0 }')],
])("a file with %j keeps its bytes", async (headers, bytes) => {
  const { url } = await serve((_, response) => response.writeHead(200, headers).end(bytes));
  const run = start(url, ["api", "a/b"]);
  expect([(await run.done).code, run.bytes()]).toEqual([0, bytes]);
});

test("graphql sends its fields as variables, fails on errors, and is a read in a dry run", async () => {
  const reply = { data: null, errors: [{ message: "No such field" }] };
  const { url, requests } = await answering(reply);
  const outcome = await hubwright(url, ["api", "graphql", "-f", "query={ a }", "-F", "n=1", "--dry-run"]);
  expect(outcome).toMatchObject({
    code: 1,
    stdout: `${JSON.stringify(reply)}\n`,
    stderr: expect.stringContaining("No such field"),
  });
  expect(requests.map(summary)).toEqual([["POST /graphql", "", { query: "{ a }", variables: { n: 1 } }]]);
});
