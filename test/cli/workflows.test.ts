// Runs the shell steps of action.yml and of the example workflows, as Actions would, against the fake.
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { BIN, fakeGitHub, launch, TOKEN, tempFile } from "./process.js";

const repo = "acme/widget";
const root = mkdtempSync(join(tmpdir(), "hubwright runner "));
afterAll(() => rmSync(root, { recursive: true, force: true }), 120_000);

const load = (path: string) => parse(readFileSync(path, "utf8"));
const newFolder = () => mkdtempSync(join(root, "folder"));
const withPath = (...folders: string[]) => [...folders, process.env.PATH].join(delimiter);

function script(path: string, body: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`);
  chmodSync(path, 0o755);
}

/** What Actions does for `shell: bash`. */
function bash(url: string, run: string, cwd: string, env: object) {
  const args = ["--noprofile", "--norc", "-eo", "pipefail", tempFile("step.sh", run)];
  return launch(url, "bash", args, { cwd, env: { ...env } }).done;
}

describe.skipIf(process.platform === "win32")("action.yml (not on Windows, which has no process groups)", () => {
  const [step] = load("action.yml").runs.steps;
  const setUp = (url: string, workspace: string, tools: string, GITHUB_PATH: string) =>
    bash(url, step.run, workspace, {
      // npm finds its registry and its cache by these.
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => /^(HOME$|npm_config_)/i.test(name))),
      PATH: withPath(tools),
      NODE_ENV: "production",
      GITHUB_ACTION_PATH: resolve("."),
      RUNNER_TEMP: newFolder(),
      GITHUB_PATH,
    });

  test("builds the command without the token or the workspace, and it keeps its Node", {
    timeout: 900_000,
  }, async () => {
    const { url } = await fakeGitHub();
    const [workspace, tools, GITHUB_PATH] = [newFolder(), newFolder(), tempFile("path")];
    script(join(tools, "npm"), `echo "npm $1, token: $GITHUB_TOKEN."; PATH="\${PATH#*:}" exec npm "$@"`);
    const { code, stdout, stderr } = await setUp(url, workspace, tools, GITHUB_PATH);
    expect(code, stderr).toBe(0);
    expect(stdout.match(/^npm .*token.*/gm)).toEqual(["npm ci, token: .", "npm run, token: ."]);
    const bin = readFileSync(GITHUB_PATH, "utf8").trimEnd();
    expect([readdirSync(workspace), readdirSync(bin)]).toEqual([[], ["hubwright"]]);

    script(join(tools, "node"), "echo the job\\'s node");
    const run = `hubwright deploy -R ${repo} -e qa --ref main -- node`;
    expect(await bash(url, run, workspace, { PATH: withPath(bin, tools) })).toMatchObject({
      code: 0,
      stdout: "the job's node\n",
    });
  });

  test("says so if the runner's Node is too old", async () => {
    const [tools, GITHUB_PATH] = [newFolder(), tempFile("path")];
    const old = `Object.defineProperty(process.versions, "node", { value: "20.15.1" });`;
    script(join(tools, "node"), `exec "${process.execPath}" -e '${old}'"$2"`);
    const { code, stdout } = await setUp("http://127.0.0.1:1", newFolder(), tools, GITHUB_PATH);
    expect([code, stdout, readFileSync(GITHUB_PATH, "utf8")]).toEqual([1, expect.stringContaining("Node 20.16"), ""]);
  });
});

/** A repository on the fake, and a runner for its jobs. The user's scripts and git only note how they were called. */
async function project() {
  const github = await fakeGitHub();
  const [workspace, tools, log] = [newFolder(), newFolder(), tempFile("log")];
  onTestFinished(() => expect(github.fake.requests.filter(({ unsupported }) => unsupported)).toEqual([]));
  symlinkSync(BIN, join(tools, "hubwright"));
  script(join(tools, "git"), `echo "git $*" >>"${log}"`);
  script(join(workspace, "scripts/ship.sh"), `echo "ship $1 $HUBWRIGHT_DEPLOYMENT_SHA" >>"${log}"`);
  script(
    join(workspace, "scripts/preview.sh"),
    `echo "$*" >>"${log}"; [ "$1" = down ] || echo "environment_url=https://pr-$2.test" >>"$HUBWRIGHT_OUTPUT"`,
  );

  /** Gives the output of the step that failed, if one did, and the job's summary. */
  async function runJob(file: string, name: string, variables: object, context: Record<string, unknown> = {}) {
    const workflow = load(`examples/workflows/${file}`);
    const values: Record<string, unknown> = { "github.token": TOKEN, ...context };
    const evaluate = (expression: string) => {
      expect(values).toHaveProperty([expression]);
      return `${values[expression]}`;
    };
    const expand = (env = {}) =>
      Object.fromEntries(
        Object.entries<string>(env).map(([key, text]) => [
          key,
          text.replace(/\$\{\{ (.*?) \}\}/g, (_, at) => evaluate(at)),
        ]),
      );
    const GITHUB_STEP_SUMMARY = tempFile("summary");
    for (const step of workflow.jobs[name].steps.filter(({ run }) => run)) {
      const [, left, right] = /^(\S+) == '(.*)'$/.exec(step.if) ?? [];
      if (step.if && evaluate(left) !== right) continue;
      const GITHUB_OUTPUT = tempFile("output");
      const { code, stdout, stderr } = await bash(github.url, step.run, workspace, {
        PATH: withPath(tools),
        GITHUB_ACTIONS: "true",
        GITHUB_REPOSITORY: repo,
        GITHUB_TOKEN: undefined,
        GITHUB_OUTPUT,
        GITHUB_STEP_SUMMARY,
        ...variables,
        ...expand({ ...workflow.env, ...step.env }),
      });
      if (code !== 0) return { failure: stdout + stderr };
      for (const [, key, value] of readFileSync(GITHUB_OUTPUT, "utf8").matchAll(/^(\w+)=(.*)$/gm)) {
        values[`steps.${step.id}.outputs.${key}`] = value;
      }
    }
    return { summary: readFileSync(GITHUB_STEP_SUMMARY, "utf8") };
  }

  const states = async (environment: string) =>
    (await github.client.deployments.history({ repo, environment }).all()).map(({ status }) => status?.state);
  return { ...github, runJob, states, calls: () => readFileSync(log, "utf8").split("\n").slice(0, -1) };
}

describe.skipIf(process.platform === "win32")("the examples (not on Windows, which has no process groups)", () => {
  test("deploy.yml ships to staging and production, lists what is new, and never goes backwards", async () => {
    const { seed, runJob, calls } = await project();
    const push = (title: string) => {
      const { number } = seed.addPullRequest({ title, state: "merged" });
      seed.addCheckRun({ name: "test", conclusion: "success" });
      return { number, sha: seed.sha("main") };
    };
    const run = (job: string, GITHUB_SHA: string) =>
      runJob("deploy.yml", job, { GITHUB_SHA, GITHUB_REF: "refs/heads/main", GITHUB_EVENT_NAME: "push" });
    const first = push("Add a hinge");
    expect([await run("staging", first.sha), await run("production", first.sha)]).toEqual(
      Array(2).fill({ summary: "" }),
    );
    const [second, third] = [push("Oil the $(hinge)"), push("Paint it")];
    expect(await run("staging", third.sha)).toEqual({
      summary: `- #${second.number} Oil the $(hinge)\n- #${third.number} Paint it\n`,
    });
    await run("production", third.sha);
    for (const job of ["staging", "production"]) expect((await run(job, second.sha)).failure).toContain("is newer");
    expect(calls()).toEqual([first, third].flatMap(({ sha }) => [`ship staging ${sha}`, `ship production ${sha}`]));
  });

  test("preview.yml keeps one preview and one comment, and a late run does not bring the preview back", async () => {
    const { seed, client, runJob, states, calls } = await project();
    const { number } = seed.addPullRequest({ head: "topic" });
    const GITHUB_EVENT_PATH = tempFile("event.json", JSON.stringify({ number, pull_request: { number } }));
    const variables = { GITHUB_EVENT_NAME: "pull_request", GITHUB_EVENT_PATH, GITHUB_REF: `refs/pull/${number}/merge` };
    const run = async () =>
      expect(await runJob("preview.yml", "preview", variables, { "github.event.number": number })).toEqual({
        summary: "",
      });
    const environment = `pr-${number}`;
    await run();
    const sha = seed.addCommit({ branch: "topic", files: { a: "a" } });
    await run();
    expect(await states(environment)).toEqual(["success", "inactive"]);
    expect((await client.deployments.current({ repo, environment }))?.deployment.sha).toBe(sha);
    expect(await client.issues.listComments({ repo, issue_number: number }).all()).toMatchObject([
      { body: expect.stringContaining(`at https://pr-${number}.test`) },
    ]);
    await client.pulls.update({ repo, pull_number: number, state: "closed" });
    await run();
    await run();
    expect(await states(environment)).toEqual(["inactive", "inactive"]);
    expect(calls()).toEqual(["up", "up", "down", "down"].map((word) => `${word} ${number}`));
  });

  test("rollback.yml checks out and ships the last good commit, once for two runs that overlap", async () => {
    const { seed, runJob, calls } = await project();
    const minutesAgo = (minutes: number) => new Date(Date.now() - minutes * 60_000);
    const [v1, v2] = [1, 2, 3].map((version) => {
      const ref = seed.addCommit({ files: { version: `${version}` } });
      return seed.addDeployment({ ref, state: "success", created_at: minutesAgo(10 - version) }).sha;
    });
    seed.addWorkflow({ workflow: "rollback.yml" });
    const ask = (created_at: Date) => ({
      GITHUB_RUN_ID: `${seed.addWorkflowRun({ workflow: "rollback.yml", created_at }).id}`,
    });
    const [first, second] = [ask(minutesAgo(2)), ask(minutesAgo(1))];
    expect(await runJob("rollback.yml", "rollback", first)).toEqual({ summary: "" });
    expect((await runJob("rollback.yml", "rollback", second)).failure).toContain("Production changed");
    expect(await runJob("rollback.yml", "rollback", ask(new Date()))).toEqual({ summary: "" });
    expect(calls()).toEqual([v2, v1].flatMap((sha) => [`git checkout --detach ${sha}`, `ship production ${sha}`]));
  });
});
