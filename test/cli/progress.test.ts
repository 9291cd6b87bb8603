// Progress is for a terminal. The other files' tests of stderr show that a pipe gets none.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { example } from "../support/examples.js";
import { sendJson, serve } from "../support/server.js";
import { BIN, fakeGitHub, launch, startOnTerminal, tempFile, until } from "./process.js";

const CLEAR = "\r\x1b[K";
const REPO = "repo=acme/widget";

/** Runs on a terminal, with stdout going to a file. */
function startRedirected(url: string, args: string) {
  const file = tempFile("output");
  const line = `exec '${BIN}' ${args} > '${file}'`;
  return { file, ...launch(url, "script", ["-qefc", line, "/dev/null"], { env: { TERM: "xterm" } }) };
}

describe("a terminal shows, and then clears,", () => {
  test("a download", async () => {
    let finish = () => {};
    const { url } = await serve((_, response) => {
      response.writeHead(200, { "content-type": "application/octet-stream", "content-length": "2000" });
      response.write(Buffer.alloc(500, 1));
      finish = () => response.end(Buffer.alloc(1500, 1));
    });
    const run = startRedirected(url, `api releases.downloadAsset ${REPO} asset_id=1`);
    await until(() => run.stdout().includes("25% of 2.0 kB"));
    finish();
    const { code, stdout } = await run.done;
    expect([code, stdout.endsWith(CLEAR), readFileSync(run.file)]).toEqual([0, true, Buffer.alloc(2000, 1)]);
  });

  test("an upload", async () => {
    const { url, seed } = await fakeGitHub();
    const { id } = seed.addRelease({ tag_name: "v1" });
    const data = `data@=${tempFile("a.bin", Buffer.alloc(300_000))}`;
    const { stdout } = await startOnTerminal(url, [
      "api",
      "releases.uploadAsset",
      REPO,
      `release_id=${id}`,
      "name=a.bin",
      data,
    ]).done;
    expect(stdout).toMatch(/% of 300.0 kB {2}a.bin/);
    expect(JSON.parse(stdout.split(CLEAR).at(-1) as string)).toMatchObject({ size: 300_000 });
  });

  test("a list that goes to a file", async () => {
    const { url, seed } = await fakeGitHub();
    seed.addIssue();
    const { stdout } = await startRedirected(url, `api issues.list ${REPO}`).done;
    expect([stdout, stdout.endsWith(CLEAR)]).toEqual([expect.stringContaining("1 so far  issues.list"), true]);
  });

  test("what is left of a wait for a rate limit", async () => {
    const { url } = await serve((_, response, count) =>
      count === 1
        ? sendJson(response, 429, { message: "secondary rate limit" }, { "retry-after": "2" })
        : sendJson(response, 200, example("repos/get")),
    );
    const { stdout } = await startOnTerminal(url, ["api", "repos.get", REPO]).done;
    expect(stdout).toMatch(/\d s left {2}Waiting for the secondary rate limit/);
    expect(JSON.parse(stdout.split(CLEAR).at(-1) as string)).toHaveProperty("full_name");
  });
});
