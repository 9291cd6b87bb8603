// Runs every file in examples/ against the fake, as a workflow would run it against GitHub.
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Client } from "hubwright";
import { FakeGitHub, type FakeRepo } from "hubwright/testing";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { example } from "./support/examples.js";
import { runScript } from "./support/run-script.js";
import { post } from "./webhooks/scenarios.js";

const FOLDER = fileURLToPath(new URL("../examples", import.meta.url));
const repo = "acme/widget";

interface Scene {
  fake: FakeGitHub;
  seed: FakeRepo;
  github: Client;
  /** Runs the example, and gives the lines that it printed. */
  run(...args: string[]): Promise<string[]>;
}

const CASES: Record<string, (scene: Scene) => Promise<void>> = {
  async "audit-organization.ts"({ fake, github, run }) {
    fake.addRepo("acme/secret");
    fake.addRepo("acme/gadget", { files: { "SECURITY.md": "Write to us." } });
    fake.addRepo("acme/old");
    await github.repos.update({ repo: "acme/old", archived: true });
    const { fetch } = fake;
    const forbidding = (url: any, init: any) =>
      `${url}`.includes("/acme/secret/") ? Promise.resolve(Response.json({}, { status: 403 })) : fetch(url, init);
    Object.assign(fake, { fetch: forbidding });
    expect(await run("acme")).toEqual([
      "[1/4] acme/old: left out",
      "[2/4] acme/gadget: ok",
      "[3/4] acme/secret: could not be read (403)",
      "[4/4] acme/widget: has no SECURITY.md",
    ]);
  },

  async "close-issue.ts"({ github, run }) {
    expect(await run()).toEqual(["#1 was closed as not_planned, and is open again"]);
    expect(await github.issues.get({ repo, issue_number: 1 })).toMatchObject({ state: "open" });
  },

  async "dependency-bot.ts"({ seed, github, run }) {
    await github.repos.update({ repo, allow_auto_merge: true });
    seed.addCommit({ files: { "package.json": '{ "dependencies": { "zod": "4.0.0" } }' } });
    const said = (version: string) => [`Raise zod to ${version}: https://github.com/${repo}/pull/1`];
    expect(await run("zod", "4.1.0")).toEqual(said("4.1.0"));
    const first = seed.sha("deps/zod");
    expect([await run("zod", "4.1.0"), seed.sha("deps/zod")]).toEqual([said("4.1.0"), first]);
    seed.addCommit({ files: { "NEWS.md": "News" } });
    expect(await run("zod", "4.2.0")).toEqual(said("4.2.0"));
    expect(await github.pulls.get({ repo, pull_number: 1 })).toMatchObject({
      title: "Raise zod to 4.2.0",
      commits: 1,
      labels: [{ name: "dependencies" }],
      auto_merge: { merge_method: "squash" },
    });
    seed.addCheckRun({ name: "test", ref: "deps/zod", conclusion: "success" });
    expect(await run("zod", "4.2.0")).toEqual(["zod is up to date"]);
  },

  async "deploy.ts"({ seed, github, run }) {
    seed.addCheckRun({ name: "this-job", status: "in_progress" });
    const output = await run();
    const [deployment] = await github.deployments.list({ repo, environment: "staging" }).all();
    const statuses = await github.deployments.listStatuses({ repo, deployment_id: deployment?.id ?? 0 }).all();
    expect(statuses.map(({ state }) => state)).toEqual(["success", "in_progress"]);
    expect(output).toEqual([
      `Deployment ${deployment?.id}: success. ${seed.sha()} is live at https://staging.example.com`,
    ]);
  },

  async "files.ts"({ seed, github, run }) {
    seed.addCommit({ files: { "README.md": "# Widget\nText\n", "docs/a.md": "a", "docs/b.md": "b" } });
    expect(await run()).toEqual([`Committed ${seed.sha()}`]);
    expect(await github.repos.readText({ repo, path: "CONTENTS.md" })).toBe("# Widget\n\n- docs/a.md\n- docs/b.md\n");
    expect(await run()).toEqual(["CONTENTS.md is up to date"]);
  },

  async "get-repository.ts"({ run }) {
    expect(await run()).toEqual(["acme/widget: 0 stars, default branch main"]);
  },

  async "github-app.ts"({ fake, seed, github, run }) {
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const pem = privateKey.export({ type: "pkcs1", format: "pem" }) as string;
    const env = { APP_ID: "7", PRIVATE_KEY: pem, WEBHOOK_SECRET: "new secret", HOST: "127.0.0.1", PORT: "0" };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const expires_at = new Date(Date.now() + 3_600_000).toISOString();
    fake.stub("apps.createInstallationAccessToken", { token: "installation-token", expires_at });
    fake.stub("apps.getAuthenticated", Response.json(example("apps/get-authenticated", { slug: "github-actions" })));
    const listen = vi.spyOn(Server.prototype, "listen");
    const output = await run();
    const server = listen.mock.contexts[0] as Server;
    onTestFinished(() => void server.close());
    if (!server.listening) await once(server, "listening");

    const issue = seed.addIssue({});
    const fields = { issue, repository: await github.repos.get(repo), sender: issue.user, installation: { id: 42 } };
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    for (const [id, action] of ["opened", "closed", "opened"].entries()) {
      const answer = await post(url, String(id), JSON.stringify({ action, ...fields }), { "x-github-event": "issues" });
      expect(answer.status).toBe(200);
    }
    const comments = await github.issues.listComments({ repo, issue_number: issue.number }).all();
    expect(comments.map(({ body }) => body)).toEqual([expect.stringContaining(`report, @${issue.user?.login}.`)]);
    expect(output).toEqual(["Welcomed acme/widget#1", "Welcomed acme/widget#1"]);
    expect(fake.requests.filter(({ path }) => path === "/app/installations/42/access_tokens")).toHaveLength(1);
  },

  async "nightly-sync.ts"({ fake, seed, github, run }) {
    for (let hour = 0; hour < 230; hour++) seed.addIssue({ created_at: new Date(Date.UTC(2024, 0, 1, hour)) });
    // The first run is a process of its own, which is killed while it waits for the third page.
    const server = await fake.listen();
    onTestFinished(() => server.close());
    fake.fail("issues.listForRepo", "timeout", { skip: 2 });
    const killer = new AbortController();
    const env = { GITHUB_API_URL: server.url, GITHUB_TOKEN: "any", GITHUB_REPOSITORY: repo };
    const killed = runScript(new URL("../examples/nightly-sync.ts", import.meta.url), [], 25_000, {
      env,
      signal: killer.signal,
    });
    await vi.waitFor(() => expect(fake.requests).toHaveLength(3), 25_000);
    killer.abort();
    expect((await killed).output).toBe("");

    await github.issues.close({ repo, issue_number: 230 });
    // These are the last of the 200 before the kill, the 30 after them, and twice the one that was closed.
    expect(await run()).toEqual(["Saved 33 issues"]);
    const states = readdirSync("issues").flatMap((name) =>
      name.endsWith(".json") ? JSON.parse(readFileSync(`issues/${name}`, "utf8")).state : [],
    );
    expect([states.length, states.filter((state) => state === "closed").length]).toEqual([230, 1]);
  },

  async "paginate.ts"({ seed, run }) {
    for (let count = 0; count < 120; count++) seed.addIssue({});
    seed.addPullRequest();
    expect(await run()).toEqual([
      "The newest issue is #120",
      "The latest: #121, #120, #119, #118, #117",
      "A page of 100",
      "A page of 21, the last",
    ]);
  },

  async "publish-release.ts"({ seed, github, run }) {
    await run();
    expect((await run()).at(-1)).toMatch(/^Published .*v0\.0\.1-example with widget\.js and build\.json$/);
    expect(await github.releases.list(repo).all()).toMatchObject([
      { draft: false, prerelease: true, assets: [{ name: "widget.js" }, { name: "build.json" }] },
    ]);
    expect(seed.sha("v0.0.1-example")).toBe(seed.sha());
  },

  async "pull-request-comment.ts"({ seed, github, run }) {
    const { number, head } = seed.addPullRequest({ files: { "a.txt": "a" } });
    await run(String(number));
    seed.addCommit({ branch: head.ref, files: { "b.txt": "b" } });
    await run(String(number));
    const comments = await github.issues.listComments({ repo, issue_number: number }).all();
    expect(comments.map(({ body }) => body)).toEqual([expect.stringContaining("Files changed: **2**")]);
  },

  async "rate-limit.ts"({ run }) {
    expect(await run()).toEqual([
      expect.stringMatching(/^4999 of 5000 requests left, for 6\d minutes$/),
      "30 of 30 searches left",
    ]);
  },

  async "replace-asset.ts"({ github, run }) {
    await run();
    expect(await run()).toEqual([expect.stringMatching(/^Uploaded report\.txt \(\d+ bytes\)/)]);
    const { assets } = await github.releases.getByTag({ repo, tag: "nightly" });
    expect(assets.map(({ name }) => name)).toEqual(["report.txt"]);
    expect(readFileSync("build/report.txt", "utf8")).toMatch(/^Built at /);
  },

  async "search-everything.ts"({ seed, run }) {
    for (let hour = 0; hour < 1100; hour++) seed.addIssue({ created_at: new Date(Date.UTC(2023, 11, 1, hour)) });
    seed.addPullRequest();
    expect(await run()).toEqual(["2023: 744", "2024: 356"]);
  },

  async "wait-for-checks.ts"({ seed, run }) {
    seed.addCheckRun({ name: "this-job", status: "in_progress" });
    seed.addCheckRun({ name: "test", conclusion: "success" });
    seed.addCommitStatus({ context: "lint", state: "success" });
    expect(await run()).toEqual(["Passed: test, lint"]);
    seed.addCommitStatus({ context: "lint", state: "failure", target_url: "https://ci.example.com/1" });
    expect(await run()).toEqual(["lint: failure https://ci.example.com/1"]);
    expect(process.exitCode).toBe(1);
  },
};

const { argv } = process;
const home = process.cwd();
let runs = 0;

beforeEach(() => process.chdir(mkdtempSync(join(tmpdir(), "hubwright-example-"))));

afterEach(() => {
  const folder = process.cwd();
  process.chdir(home);
  rmSync(folder, { recursive: true });
  Object.assign(process, { argv, exitCode: undefined });
  vi.restoreAllMocks();
});

test.each(readdirSync(FOLDER).filter((name) => name.endsWith(".ts")))("examples/%s", async (file) => {
  const check = CASES[file];
  if (!check) throw new Error(`Add a case for ${file} that says what it should do.`);
  const fake = new FakeGitHub({ user: "github-actions[bot]" });
  const seed = fake.addRepo(repo);
  const run = async (...args: string[]): Promise<string[]> => {
    const lines: string[] = [];
    for (const level of ["log", "warn", "error"] as const) {
      vi.spyOn(console, level).mockImplementation((line) => lines.push(line));
    }
    const env = {
      GH_HOST: "",
      GITHUB_API_URL: "https://api.github.com",
      GITHUB_TOKEN: "workflow-token",
      GITHUB_REPOSITORY: repo,
      GITHUB_SHA: seed.sha(),
      GITHUB_JOB: "this-job",
    };
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    vi.stubGlobal("fetch", fake.fetch);
    process.argv = ["node", file, ...args];
    // The query makes it a new module, which runs again.
    await import(/* @vite-ignore */ `${join(FOLDER, file)}?run=${++runs}`);
    return lines;
  };
  await check({ fake, seed, github: fake.client(), run });
  expect(fake.requests.flatMap(({ unsupported }) => unsupported ?? [])).toEqual([]);
});
