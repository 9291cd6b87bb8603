// Runs the installed `hubwright` command, in an environment that holds only what a test gives it.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FakeGitHub } from "hubwright/testing";
import { inject, onTestFinished, vi } from "vitest";
import { needs } from "../support/platform.js";

export const BIN = join(inject("project"), "node_modules/.bin/hubwright");
export const TOKEN = "ghp_secretsecretsecret";

export interface Options {
  env?: Record<string, string | undefined>;
  input?: string | Buffer;
  cwd?: string;
}

export interface Outcome {
  code: number | null;
  signal: string | null;
  stdout: string;
  stderr: string;
}

/** Starts a program in a process group of its own, with the command pointed at the loopback server `url`. */
export function launch(url: string, file: string, args: string[], { env, input, cwd }: Options = {}) {
  // The installed command is a script with a `#!` line, and is cleaned up after by a signal to its group.
  needs("shell", "signals");
  if (file === "script") needs("terminal");
  const child = spawn(file, args, {
    env: { PATH: process.env.PATH, GITHUB_TOKEN: TOKEN, ...env, GITHUB_API_URL: url },
    cwd,
    detached: true,
  });
  const pid = child.pid as number;
  const [out, err]: [Buffer[], Buffer[]] = [[], []];
  child.stdout.on("data", (chunk) => out.push(chunk));
  child.stderr.on("data", (chunk) => err.push(chunk));
  if (input !== undefined) child.stdin.end(input);
  const bytes = () => Buffer.concat(out);
  const stdout = () => bytes().toString();
  const stderr = () => Buffer.concat(err).toString();
  let isOver = false;
  const done = new Promise<Outcome>((resolve, reject) => {
    child.on("error", reject);
    child.on("close", (code, signal) => {
      isOver = true;
      resolve({ code, signal, stdout: stdout(), stderr: stderr() });
    });
  });
  onTestFinished(() => {
    if (!isOver) process.kill(-pid, "SIGKILL");
  });
  return { child, pid, done, bytes, stdout, stderr };
}

export function start(url: string, args: string[], options?: Options) {
  return launch(url, BIN, args, options);
}

export function hubwright(url: string, args: string[], options?: Options): Promise<Outcome> {
  return start(url, args, options).done;
}

/** As `start`, but on a pseudo-terminal. Its stdin is the keyboard, and its stdout the screen. */
export function startOnTerminal(url: string, args: string[], options: Options = {}) {
  const line = [BIN, ...args].map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
  return launch(url, "script", ["-qefc", `exec ${line}`, "/dev/null"], {
    ...options,
    env: { TERM: "xterm", ...options.env },
  });
}

export function until(condition: () => unknown): Promise<unknown> {
  return vi.waitUntil(condition, { timeout: 60_000, interval: 20 });
}

/** The path of a new file in a folder that is removed after the test. */
export function tempFile(name: string, content: string | Buffer = ""): string {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-cli-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** The fake on a loopback port, with the repository acme/widget. */
export async function fakeGitHub() {
  const fake = new FakeGitHub();
  const server = await fake.listen();
  onTestFinished(() => server.close());
  return { fake, seed: fake.addRepo("acme/widget"), url: server.url, client: fake.client() };
}

/** The variables of a job in acme/widget that an event has started. */
export function inWorkflow(event: string, payload: unknown, more: Options["env"] = {}): Options {
  const GITHUB_EVENT_PATH = tempFile("event.json", JSON.stringify(payload));
  return {
    env: {
      GITHUB_ACTIONS: "true",
      GITHUB_REPOSITORY: "acme/widget",
      GITHUB_EVENT_NAME: event,
      GITHUB_EVENT_PATH,
      ...more,
    },
  };
}
