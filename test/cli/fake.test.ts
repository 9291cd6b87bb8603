import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Client } from "hubwright";
import { expect, test } from "vitest";
import { needs } from "../support/platform.js";
import { serve } from "../support/server.js";
import { BIN, hubwright, launch, start, tempFile, until } from "./process.js";

const repo = "acme/widget";
/** `fake` reads neither a server nor a token from the environment. */
const NO_SERVER = "";
const NO_TOKEN = { env: { GITHUB_TOKEN: undefined } };

async function startFake(...flags: string[]) {
  const run = start(NO_SERVER, ["fake", ...flags], NO_TOKEN);
  await until(() => run.stdout() || run.child.exitCode !== null);
  const variables = Object.fromEntries(
    run
      .stdout()
      .split("\n")
      .map((line) => line.split("=")),
  );
  expect(run.stdout(), run.stderr()).toMatch(/^GITHUB_API_URL=https?:\/\/127\.0\.0\.1:\d+\n/);
  const options = { baseUrl: variables.GITHUB_API_URL, auth: variables.GITHUB_TOKEN };
  return { ...run, url: options.baseUrl, github: new Client(options) };
}

test.each(["SIGINT", "SIGTERM"] as const)("serves REST and GraphQL with no seed, until %s", async (signal) => {
  const { github, child, done, url } = await startFake();
  await github.issues.create({ repo, title: "It squeaks" });
  const query = '{ repository(owner: "acme", name: "widget") { issue(number: 1) { title } } }';
  expect(await github.graphql(query)).toEqual({ repository: { issue: { title: "It squeaks" } } });
  child.kill(signal);
  expect(await done).toMatchObject({ code: 0, stderr: expect.stringContaining(`listening at ${url}`) });
});

// Users keep seed files, so this sample must never change.
test("a seed file of version 1 is read whole", async () => {
  const { github, url } = await startFake("--seed", "test/cli/seeds/v1.json");
  expect(await github.users.getAuthenticated()).toMatchObject({ login: "ada" });
  const grace = new Client({ baseUrl: url, auth: "token-of-grace" });
  expect(await grace.users.getAuthenticated()).toMatchObject({ login: "grace" });
  expect(await github.repos.get(repo)).toMatchObject({ private: true });
  expect(await github.repos.get("acme/gadget")).toMatchObject({ private: false });
  expect(await github.repos.getContent({ repo, path: "logo.bin" })).toMatchObject({ content: "AP8K\n" });
  expect(await github.issues.list(repo).all()).toMatchObject([{ user: { login: "grace" }, labels: [{ name: "bug" }] }]);
  expect(await github.issues.listComments({ repo, issue_number: 1 }).all()).toMatchObject([{ body: "Oiled." }]);
  expect(await github.checks.listForRef({ repo, ref: "topic" }).all()).toMatchObject([{ conclusion: "failure" }]);
  expect(await github.releases.list(repo).all()).toMatchObject([{ assets: [{ name: "notes.txt", size: 6 }] }]);
  expect(await github.meta.getZen()).toBe("Keep it simple.");
  await expect(github.issues.create({ repo, title: "x" })).rejects.toThrow("Not today");
  expect((await github.rateLimit.get()).resources.search.remaining).toBe(7);
});

test("a seed reaches every area: an app, its webhook and a workflow run", async () => {
  const receiver = await serve((_, response) => response.end());
  const progress = [{ $result: "run.id" }, { conclusion: "success" }];
  const steps = [
    { addRepo: repo, steps: [{ addWorkflowRun: { workflow: "ci.yml" }, as: "run" }, { updateWorkflowRun: progress }] },
    {
      addApp: { slug: "triage" },
      steps: [{ install: "acme" }, { setWebhook: { to: receiver.url, events: ["issues"] } }],
    },
  ];
  const { github } = await startFake("--seed", tempFile("seed.json", JSON.stringify({ version: 1, steps })));
  expect(await github.actions.listWorkflowRunsForRepo(repo).all()).toMatchObject([{ conclusion: "success" }]);
  await github.issues.create({ repo, title: "It squeaks" });
  await until(() => receiver.requests.some(({ headers }) => headers["x-github-event"] === "issues"));
});

const inRepo = (step: unknown) => JSON.stringify({ version: 1, steps: [{ addRepo: repo, steps: [step] }] });

test.each([
  ['{\n"version": 1,\n}', /not valid JSON.* in line 3/],
  ['{ "steps": [] }', /It needs "version": 1/],
  ['{ "version": 2 }', /Version 2 needs a newer hubwright/],
  ['{ "version": 1, "step": [] }', /Unknown field "step". Did you mean "steps"/],
  ['{ "version": 1, "options": { "user": 7 } }', /at options: "user" must be/],
  ['{ "version": 1, "steps": [{ "listen": {} }] }', /at steps\[0\]: Unknown method "listen". Known here: .*addRepo/],
  ['{ "version": 1, "steps": [{ "addRepo": "a/b",\n"addRepo": "a/c" }] }', /"addRepo" in line 2 is given twice/],
  [inRepo({ addIssue: [{}, {}] }), /Give each seed a step of its own/],
  [inRepo({ addIsue: {} }), /at steps\[0\].steps\[0\]: .*Did you mean "addIssue"/],
  [inRepo({ addIssue: {}, addCommit: {} }), /each need a step of their own/],
  [inRepo({ addIssue: { titel: "x" } }), /at steps\[0\].steps\[0\].addIssue: .*Did you mean "title"/],
  [inRepo({ addIssue: {}, steps: [{ addComment: {} }] }), /takes no steps/],
  [inRepo({ addCommit: { files: { "a.png": { $file: "a.png" } } } }), /addCommit.files\["a.png"\]: Cannot read/],
  [inRepo({ addCommit: { files: { a: { $base64: "%" } } } }), /not valid base64/],
  [inRepo({ addIssue: { title: { $result: "bug.title" } } }), /addIssue.title: No earlier step has "as": "bug"/],
])("the seed %s is refused, with its place", async (text, message) => {
  const file = tempFile("seed.json", text);
  const { code, stdout, stderr } = await hubwright(NO_SERVER, ["fake", "--seed", file], NO_TOKEN);
  expect([code, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
  expect(stderr).toContain(file);
});

test("a port is used if it is free, and refused by name if not", async () => {
  const { url, server } = await serve(() => {});
  const { port } = new URL(url);
  expect(await hubwright(NO_SERVER, ["fake", "--port", port])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`port ${port}: it is in use`),
  });
  await new Promise((closed) => server.close(closed));
  expect((await startFake("--port", port)).url).toBe(url);
});

test("with TLS, the printed variables are all that a shell needs", async () => {
  needs("openssl");
  const [key, cert] = [tempFile("key.pem"), tempFile("it's a cert.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=fake -addext subjectAltName=IP:127.0.0.1".split(" ");
  execFileSync("openssl", [...request, "-keyout", key, "-out", cert], { stdio: "pipe" });
  const { url, stdout } = await startFake("--tls-cert", cert, "--tls-key", key);
  const script = `set -ae; . "$1"; "$0" api repos.get repo=${repo}`;
  const outcome = await launch(url, "sh", ["-c", script, BIN, tempFile("fake.env", stdout())]).done;
  expect([url.slice(0, 6), outcome.stderr, JSON.parse(outcome.stdout).full_name]).toEqual(["https:", "", repo]);
  for (const flags of [
    ["--tls-cert", cert],
    ["--tls-cert", key, "--tls-key", cert],
  ]) {
    expect(await hubwright(NO_SERVER, ["fake", ...flags])).toMatchObject({ code: 2, stdout: "" });
  }
});

test("the command loads the fake late, from its own bundle, and never the event models", () => {
  const code = readFileSync(BIN, "utf8");
  expect(code.match(/(from |import\()"\.\/(actions|testing|webhooks)\.js"/g)?.sort()).toEqual([
    'import("./testing.js"',
  ]);
});
