import { execFile } from "node:child_process";
import { FakeGitHub } from "hubwright/testing";
import { expect, onTestFinished, test, vi } from "vitest";

// Each run loads the whole source through tsx, which is slow on a busy machine.
vi.setConfig({ testTimeout: 120_000 });

/** Runs the demo with no variables but `env`, and with every host but loopback closed to it. */
function demo(args: string[], env: Record<string, string> = {}) {
  const node = ["--import", "tsx", "--import", "./test/support/loopback-only.ts", "scripts/demo/main.ts"];
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, [...node, ...args], { env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

test("with no token and no network, it shows the recordings and then the fake", async () => {
  const { code, stdout } = await demo([]);
  const [recorded = "", fake] = stdout.split("\n\n");

  expect(code).toBe(0);
  expect(recorded).toContain("octokit-fixture-org/hello-world: branch master");
  expect(recorded.match(/#\d+/g)).toEqual(Array.from({ length: 13 }, (_, index) => `#${13 - index}`));
  expect(recorded).toContain("4999 of 5000 requests left");
  expect(fake?.split("\n").filter((line) => line.startsWith("  "))).toEqual([
    "  250 deleted, 0 left",
    "  first run: issues 120, requests 3",
    "  after #7 was closed: issues 1, requests 1",
    ...["v1", "v2", "v3"].map((version) => `  ${version} shipped`),
    "  v4 held back: test is a failure",
    "  would ship v2, by repos/create-deployment",
    "  v2 shipped",
    "  v1 shipped",
    "  Monday: 50 requests of repos/get, 0 unchanged, 50 spent",
    "  Tuesday: 50 requests of repos/get, 49 unchanged, 1 spent",
  ]);
});

test("given a repository, it reads from the server, and prints its text as text", async () => {
  const fake = new FakeGitHub();
  fake.addRepo("acme/gadget").addIssue({ title: "Red\u001b[31m" });
  const server = await fake.listen();
  onTestFinished(() => server.close());

  const found = await demo(["acme/gadget"], { GITHUB_API_URL: server.url, GITHUB_TOKEN: "any" });
  expect(found.stdout).toContain("page 1: #1 Red [31m");
  expect(fake.requests.map(({ method }) => method)).toEqual(["GET", "GET"]);

  const missing = await demo(["acme/gone"], { GITHUB_API_URL: server.url });
  expect(missing).toMatchObject({ code: 1, stderr: expect.stringMatching(/^NotFoundError: .*\n$/) });
  expect(missing.stdout).toContain("with no token");
});
