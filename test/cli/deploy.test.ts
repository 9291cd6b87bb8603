import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { example } from "../support/examples.js";
import { sendJson, serve } from "../support/server.js";
import { fakeGitHub, hubwright, start, startOnTerminal, tempFile, until } from "./process.js";

const TARGET = ["deploy", "-e", "production", "-R", "acme/widget", "--ref", "v1"];
const node = (code: string, ...args: string[]) => ["--", process.execPath, "-e", code, "--", ...args];

/** Prints its pid, and each signal that it gets. `onSignal` is what it then does. */
const service = (onSignal: string) =>
  node(`
    for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => { console.log("got", name); ${onSignal} });
    console.log("pid " + process.pid);
    setInterval(() => {}, 1000);`);
/** Lingers long enough to notice a second delivery. */
const TIDY = service("setTimeout(() => process.exit(0), 700)");
const STUBBORN = service("");

/** A GitHub that takes deployments. `before` can hold up the step "create" or a state, or give it an error status. */
async function github(before: (step: string) => unknown = () => {}) {
  const [created, statuses]: [any[], any[]] = [[], []];
  const { url, requests } = await serve(async ({ url, body }, response) => {
    const sent = JSON.parse(`${body}`);
    const isStatus = url.endsWith("/deployments/7/statuses");
    const refusal = await before(isStatus ? sent.state : "create");
    if (typeof refusal === "number") return sendJson(response, refusal, { message: "Refused" });
    (isStatus ? statuses : created).push(sent);
    sendJson(
      response,
      201,
      example(`repos/create-deployment${isStatus ? "-status" : ""}`, { id: 7, state: sent.state }),
    );
  });
  return { url, requests, created, statuses, states: () => statuses.map(({ state }) => state) };
}

async function pidOf(run: { stdout(): string }): Promise<number> {
  return Number(await until(() => /pid (\d+)\s/.exec(run.stdout())?.[1]));
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // An orphan stays a zombie where nothing reaps it.
    return !existsSync("/proc") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe("the command", () => {
  test("runs without a shell, with our stdio, between in_progress and success", async () => {
    const { url, requests, created, statuses } = await github();
    const words = ["$HOME; exit 9", "*", "", "--help", "--", "-e"];
    const echo = node(
      "console.log(JSON.stringify(process.argv.slice(1))); process.stdin.pipe(process.stdout)",
      ...words,
    );
    const flags = ["--url", "https://widget.test", "--require", "build", "--require", "unit, e2e"];
    const outcome = await hubwright(url, [...TARGET, ...flags, ...echo], { input: "typed" });
    expect(outcome).toMatchObject({ code: 0, stdout: `${JSON.stringify(words)}\ntyped` });
    expect(requests[0]?.url).toBe("/repos/acme/widget/deployments");
    expect(created).toEqual([
      { ref: "v1", environment: "production", auto_merge: false, required_contexts: ["build", "unit, e2e"] },
    ]);
    expect(statuses).toMatchObject([
      { state: "in_progress" },
      { state: "success", environment_url: "https://widget.test" },
    ]);
  });

  const payload = '{"region":"é","build":9007199254740993}';
  test.each([
    ["a flag", () => payload],
    ["a UTF-8 file with a byte-order mark", () => `@${tempFile("payload.json", `\ufeff${payload}\r\n`)}`],
    ["a UTF-16 file", () => `@${tempFile("payload.json", Buffer.from(`\ufeff${payload}\r\n`, "utf16le"))}`],
  ])("is told the id of a deployment with a description, and a payload from %s", async (_, flag) => {
    const { url, requests, created } = await github();
    const flags = ["--description", "Nightly", "--payload", flag()];
    const outcome = await hubwright(url, [
      ...TARGET,
      ...flags,
      ...node("console.log(process.env.HUBWRIGHT_DEPLOYMENT_ID)"),
    ]);
    expect([outcome.code, outcome.stdout, created[0].description]).toEqual([0, "7\n", "Nightly"]);
    expect(`${requests[0]?.body}`).toContain(`"payload":${payload}`);
  });

  test("keeps its own carriage returns, while those of our flags are dropped", async () => {
    const { url, created, statuses } = await github();
    const flags = [
      "-e",
      "qa\r",
      "--ref=v2\r\n",
      "--description",
      "Nightly\r",
      "--url",
      "https://widget.test\r",
      "--require",
      "test\r",
    ];
    const outcome = await hubwright(url, [
      ...TARGET,
      ...flags,
      ...node("console.log(JSON.stringify(process.argv[1]))", "a\r"),
    ]);
    expect([outcome.stdout, created, statuses[0].environment_url]).toEqual([
      '"a\\r"\n',
      [{ environment: "qa", ref: "v2", description: "Nightly", required_contexts: ["test"], auto_merge: false }],
      "https://widget.test",
    ]);
  });

  test.each([
    ["ends in a carriage return", ["--", "./ship.sh\r"], 127, "LF line ends"],
    ["exits with 42", node("process.exit(42)"), 42, "exited with 42"],
    ["is killed", node("process.kill(process.pid, 'SIGKILL')"), 137, "ended by SIGKILL"],
    ["does not exist", ["--", "npm run ship"], 127, "There is no shell"],
    ["is not executable", ["--", "./package.json"], 126, "EACCES"],
    ["is below a file", ["--", "./package.json/ship"], 126, "ENOTDIR"],
  ])("that %s is a failure", async (_, command, code, message) => {
    const { url, states } = await github();
    expect(await hubwright(url, [...TARGET, ...command])).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    });
    expect(states()).toEqual(["in_progress", "failure"]);
  });

  test.each([
    [TARGET, "failed with 403"],
    [["deploy"], "--environment"],
    [[...TARGET, "--urll", "x"], "Did you mean --url?"],
    [[...TARGET, "--url", "widget.test"], "http(s) URL"],
    [[...TARGET, "-e", ""], "It is empty"],
    [[...TARGET, "-e", "--url"], "seems to be missing"],
    [[...TARGET, "--payload", "{region: eu}"], "must be a JSON object"],
    [[...TARGET, "--payload", "[1]"], "must be a JSON object"],
    [[...TARGET, "--payload", "@-"], "belongs to the command"],
    [[...TARGET, "--rollback"], "cannot be used with"],
    [[...TARGET, "--require"], "seems to be missing"],
    [[...TARGET, "stray", "--require", "build"], 'Put "--"'],
    [["deploy", "-e", "production", "--ref", "v1"], "Give --repo"],
    [["deploy", "-e", "production", "-R", "acme/widget"], "Give --ref"],
  ])("is not run after %j, which exits with 125", async (args, message) => {
    const { url } = await github(() => 403);
    const outcome = await hubwright(url, [...args, ...node("console.log('ran')")]);
    expect(outcome).toMatchObject({ code: 125, stdout: "", stderr: expect.stringMatching(/^hubwright: .*\n$/) });
    expect(outcome.stderr).toContain(message);
  });

  test.each([
    [0, "success"],
    [9, "failure"],
  ])("keeps its exit code %i when GitHub refuses the last status", async (code, state) => {
    const { url } = await github((step) => step === state && 403);
    const outcome = await hubwright(url, [...TARGET, ...node(`process.exit(${code})`)]);
    expect(outcome).toMatchObject({ code, stderr: expect.stringContaining(`could not be marked ${state}`) });
  });
});

describe("on the fake", () => {
  const args = ["deploy", "-e", "production", "-R", "acme/widget", "--ref", "main"];

  test("a failed check stops it only when required, and the advice names the flag", async () => {
    const { seed, url } = await fakeGitHub();
    expect((await hubwright(url, [...args, "--require", "build", ...node("0")])).stderr).toMatch(/not been reported/);
    seed.addCheckRun({ name: "build", conclusion: "failure" });
    expect(await hubwright(url, [...args, "--require", "build", ...node("console.log('ran')")])).toMatchObject({
      code: 125,
      stdout: "",
      stderr: expect.stringMatching(/build \(failure\).* with --require\.\n$/),
    });
    expect(await hubwright(url, [...args, ...node("console.log('ran')")])).toMatchObject({ code: 0, stdout: "ran\n" });
  });

  test.each(["before", "after"] as const)("SIGTERM closes it once, despite a 502 %s the write", async (when) => {
    const { fake, url, client } = await fakeGitHub();
    fake.fail("deployments.createStatus", 502, { skip: 1, when });
    const run = start(url, [...args, ...TIDY]);
    await pidOf(run);
    run.child.kill("SIGTERM");
    expect((await run.done).signal).toBe("SIGTERM");
    const deployment_id = (await client.deployments.list("acme/widget").first())?.id as number;
    const statuses = await client.deployments.listStatuses({ repo: "acme/widget", deployment_id }).all();
    expect(statuses.map(({ state }) => state)).toEqual(["error", "in_progress"]);
  });
});

describe("a deployment's life", () => {
  const repo = "acme/widget";
  const to = (environment: string, ...flags: string[]) => ["deploy", "-R", repo, "-e", environment, ...flags];
  const printSha = node("console.log(process.env.HUBWRIGHT_DEPLOYMENT_SHA)");
  const writeOutput = (text: string, encoding = "utf8") =>
    node(
      `const path = process.env.HUBWRIGHT_OUTPUT; console.log(path); fs.appendFileSync(path, process.argv[1], "${encoding}")`,
      text,
    );

  test("--rollback goes one good commit back each time, with its payload, until there is none", async () => {
    const { seed, url, client } = await fakeGitHub();
    const [v1, v2] = [1, 2, 3].map((version) => {
      const ref = seed.addCommit({ files: { version: `${version}` } });
      seed.addDeployment({
        ref,
        environment: "eu",
        payload: { version },
        production_environment: true,
        state: "success",
      });
      return ref;
    });
    seed.addDeployment({ environment: "eu", task: "migrate", state: "failure" });
    const rollBack = () => hubwright(url, to("eu", "--rollback", ...printSha));
    expect([(await rollBack()).stdout, (await rollBack()).stdout]).toEqual([`${v2}\n`, `${v1}\n`]);
    expect(await rollBack()).toMatchObject({
      code: 125,
      stdout: "",
      stderr: expect.stringContaining("no earlier good"),
    });
    expect((await client.deployments.current({ repo, environment: "eu" }))?.deployment).toMatchObject({
      sha: v1,
      payload: { version: 1 },
      production_environment: true,
    });
  });

  test("--production and --task are sent, and the command gets the commit of a branch", async () => {
    const { fake, seed, url } = await fakeGitHub();
    const { stdout } = await hubwright(
      url,
      to("eu", "--ref", "main", "--production", "--task", "migrate", ...printSha),
    );
    expect([stdout, fake.requests[0].params]).toMatchObject([
      `${seed.sha("main")}\n`,
      { production_environment: true, task: "migrate" },
    ]);
  });

  test("--transient retires earlier ones after a success only, and a slower old run leaves the newer one live", async () => {
    const { seed, url, client } = await fakeGitHub();
    const preview = (command: string[]) => to("pr-7", "--ref", "main", "--transient", ...command);
    const states = async () =>
      (await client.deployments.history({ repo, environment: "pr-7" }).all()).map(({ status }) => status?.state);
    seed.addDeployment({ environment: "pr-7", transient_environment: true, state: "success" });
    await hubwright(url, preview(node("process.exit(1)")));
    expect(await states()).toEqual(["failure", "success"]);
    const slow = start(url, preview(node("console.log('pid', process.pid); process.stdin.resume()")));
    await pidOf(slow);
    await hubwright(url, preview(node("0")));
    slow.child.stdin.end();
    expect([(await slow.done).code, await states()]).toEqual([0, ["success", "inactive", "inactive", "inactive"]]);
  });

  test("--transient keeps the command's exit code if nothing can be retired", async () => {
    const { fake, url } = await fakeGitHub();
    fake.fail("deployments.list", 403);
    expect(await hubwright(url, to("pr-7", "--ref", "main", "--transient", ...node("0")))).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("could not be retired"),
    });
  });

  test.each(["utf8", "utf16le"])(
    "takes what is valid in a %s HUBWRIGHT_OUTPUT, and sets step outputs",
    async (encoding) => {
      const { seed, url, client } = await fakeGitHub();
      const lines = [
        "\ufeffenvironment_url=https://pr.test/?a=b",
        "log_url=secret",
        "",
        "sha=secret",
        "description=Up é",
      ];
      const env = { GITHUB_OUTPUT: tempFile("outputs", "earlier=1\n") };
      const flags = ["--ref", "main", "--url", "https://old.test", "--log-url", "https://log.test"];
      const { stdout, stderr } = await hubwright(
        url,
        to("qa", ...flags, ...writeOutput(lines.join("\r\n"), encoding)),
        { env },
      );
      const live = await client.deployments.current({ repo, environment: "qa" });
      expect(live?.status).toMatchObject({
        environment_url: "https://pr.test/?a=b",
        log_url: "https://log.test",
        description: "Up é",
      });
      expect([stderr.match(/Line \d|secret/g), existsSync(stdout.trim())]).toEqual([["Line 2", "Line 4"], false]);
      expect(readFileSync(env.GITHUB_OUTPUT, "utf8")).toBe(
        `earlier=1\nid=${live?.deployment.id}\nsha=${seed.sha("main")}\nurl=https://pr.test/?a=b\n`,
      );
    },
  );

  test("a value of several lines is one step output", async () => {
    const { url } = await serve((_, response) =>
      sendJson(response, 201, example("repos/create-deployment", { id: 7, sha: "a\nurl=https://forged.test" })),
    );
    const env = { GITHUB_OUTPUT: tempFile("outputs") };
    await hubwright(url, [...TARGET, ...node("process.exit(1)")], { env });
    expect(readFileSync(env.GITHUB_OUTPUT, "utf8")).toMatch(
      /^id=7\nsha<<([\w-]{36})\na\nurl=https:\/\/forged.test\n\1\n$/,
    );
  });

  test("the command still runs where no file can be written", async () => {
    const { url, states } = await github();
    const nowhere = `${tempFile("file")}/below`;
    const outcome = await hubwright(url, [...TARGET, ...node("0")], {
      env: { GITHUB_OUTPUT: nowhere, TMPDIR: nowhere },
    });
    expect([outcome.code, states()]).toEqual([0, ["in_progress", "success"]]);
    expect(outcome.stderr).toMatch(/GITHUB_OUTPUT.*no HUBWRIGHT_OUTPUT/s);
  });

  test("--dry-run reads, prints the first write, and runs nothing", async () => {
    const { fake, seed, url } = await fakeGitHub();
    const { sha } = seed.addDeployment({ state: "success" });
    seed.addDeployment({ ref: seed.addCommit({ files: { a: "a" } }), state: "success" });
    const env = { GITHUB_OUTPUT: tempFile("outputs") };
    const { code, stdout } = await hubwright(url, to("production", "--rollback", "--dry-run", ...printSha), { env });
    expect([code, JSON.parse(stdout), readFileSync(env.GITHUB_OUTPUT, "utf8")]).toMatchObject([
      0,
      {
        operation: "repos/create-deployment",
        method: "POST",
        url: `${url}/repos/${repo}/deployments`,
        body: { ref: sha },
      },
      "",
    ]);
    expect(new Set(fake.requests.map(({ method }) => method))).toEqual(new Set(["GET"]));
  });
});

describe("in Actions", () => {
  const args = ["deploy", "-e", "production"];
  const workflow = (url: string) => ({
    GITHUB_ACTIONS: "true",
    GITHUB_SERVER_URL: url,
    GITHUB_REPOSITORY: "acme/widget",
    GITHUB_REF: "refs/heads/main",
    GITHUB_SHA: "a".repeat(40),
    GITHUB_RUN_ID: "99",
    GITHUB_RUN_ATTEMPT: "1",
  });

  test("a push deploys its commit, and links to the run", async () => {
    const { url, created, statuses } = await github();
    expect((await hubwright(url, [...args, ...node("0")], { env: workflow(url) })).code).toBe(0);
    expect(created).toMatchObject([{ ref: "a".repeat(40), required_contexts: [] }]);
    expect(statuses.map(({ log_url }) => log_url)).toEqual(Array(2).fill(`${url}/acme/widget/actions/runs/99`));
  });

  test("a pull request deploys its head, and a second attempt links to its own logs", async () => {
    const { url, created, statuses } = await github();
    const GITHUB_EVENT_PATH = tempFile(
      "event.json",
      JSON.stringify({ pull_request: { head: { sha: "b".repeat(40) } } }),
    );
    const env = { ...workflow(url), GITHUB_REF: "refs/pull/5/merge", GITHUB_EVENT_PATH, GITHUB_RUN_ATTEMPT: "2" };
    expect((await hubwright(url, [...args, ...node("0")], { env })).code).toBe(0);
    expect(created[0].ref).toBe("b".repeat(40));
    expect(statuses[1].log_url).toBe(`${url}/acme/widget/actions/runs/99/attempts/2`);
  });

  test("another repository does not get the workflow's commit", async () => {
    const { url, requests } = await github();
    const outcome = await hubwright(url, [...args, "-R", "acme/site", ...node("0")], { env: workflow(url) });
    expect(outcome).toMatchObject({ code: 125, stderr: expect.stringContaining("Give --ref") });
    expect(requests).toEqual([]);
  });
});

describe("a signal", () => {
  test.each([
    ["SIGTERM", "process"],
    ["SIGINT", "process"],
    ["SIGHUP", "process"],
    ["SIGTERM", "group"],
  ] as const)("%s to our %s reaches the command once, and closes the deployment", async (signal, target) => {
    const { url, states } = await github();
    const run = start(url, [...TARGET, ...TIDY]);
    const pid = await pidOf(run);
    expect(states()).toEqual(["in_progress"]);
    process.kill(target === "group" ? -run.pid : run.pid, signal);
    expect(await run.done).toMatchObject({ signal, stdout: `pid ${pid}\ngot ${signal}\n` });
    expect([states(), isRunning(pid)]).toEqual([["in_progress", "error"], false]);
  });

  test("closes the deployment while the command holds out, and a second one kills it", async () => {
    const { url, states } = await github();
    const run = start(url, [...TARGET, ...STUBBORN]);
    const pid = await pidOf(run);
    run.child.kill("SIGINT");
    await until(() => states().includes("error"));
    await sleep(700);
    expect([isRunning(pid), isRunning(run.pid)]).toEqual([true, true]);
    run.child.kill("SIGTERM");
    expect((await run.done).signal).toBe("SIGINT");
    expect([states(), isRunning(pid)]).toEqual([["in_progress", "error"], false]);
  });

  test.each(["SIGTERM", "SIGINT"] as const)("%s leaves no background job of a script running", async (signal) => {
    const { url, states } = await github();
    const run = start(url, [...TARGET, "--", "sh", "-c", "sleep 600 >/dev/null 2>&1 & echo pid $!; wait"]);
    const pid = await pidOf(run);
    run.child.kill(signal);
    expect((await run.done).signal).toBe(signal);
    expect([states(), isRunning(pid)]).toEqual([["in_progress", "error"], false]);
  });

  test.each([
    ["create", ["error"]],
    ["in_progress", ["in_progress", "error"]],
  ])("during the step %s closes the deployment, and starts nothing", async (held, expected) => {
    const { url, states } = await github(async (step) => {
      if (step !== held) return;
      run.child.kill("SIGTERM");
      await until(() => run.stderr().includes("Cancelling"));
    });
    const run = start(url, [...TARGET, ...node("console.log('ran')")]);
    expect(await run.done).toMatchObject({ signal: "SIGTERM", stdout: "" });
    expect(states()).toEqual(expected);
  });

  test("after the command has succeeded leaves it a success", async () => {
    const { url, states } = await github(async (step) => {
      if (step !== "success") return;
      run.child.kill("SIGTERM");
      await sleep(200);
    });
    const run = start(url, [...TARGET, ...node("0")]);
    expect((await run.done).stderr).toContain("Deployment 7 succeeded");
    expect(states()).toEqual(["in_progress", "success"]);
  });

  test("after the command has ended does not wait out a GitHub that never answers", async () => {
    const { url, requests } = await github((step) => {
      if (step !== "success") return;
      run.child.kill("SIGTERM");
      return new Promise(() => {});
    });
    const run = start(url, [...TARGET, ...node("0")]);
    expect(await run.done).toMatchObject({ signal: "SIGTERM", stderr: expect.stringContaining("could not be marked") });
    expect(requests).toHaveLength(3);
  });

  test("ends us, and says so, even if GitHub never answers", async () => {
    const { url } = await github((step) => step === "error" && new Promise(() => {}));
    const run = start(url, [...TARGET, ...TIDY]);
    await pidOf(run);
    run.child.kill("SIGTERM");
    expect(await run.done).toMatchObject({ signal: "SIGTERM", stderr: expect.stringContaining("could not be marked") });
  });

  test("from Ctrl-C reaches the command once", async () => {
    const { url, states } = await github();
    const run = startOnTerminal(url, [...TARGET, ...TIDY]);
    await pidOf(run);
    run.child.stdin.write("\x03");
    const { code, stdout } = await run.done;
    expect([code, stdout.match(/got \w+/g), states()]).toEqual([130, ["got SIGINT"], ["in_progress", "error"]]);
  });

  test("from a terminal that has gone closes the deployment", async () => {
    const { url, states } = await github();
    const run = startOnTerminal(url, [...TARGET, "--", "sh", "-c", "echo pid $$ >/dev/tty; exec sleep 600"]);
    const pid = await pidOf(run);
    run.child.kill("SIGKILL");
    await until(() => states().length === 2 && !isRunning(pid));
    expect(states()).toEqual(["in_progress", "error"]);
  });
});
