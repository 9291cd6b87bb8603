// `npm run test:runtimes [name…]`: installs the packed package in an empty project, and runs
// checks.js there on each runtime. Install the runtimes first, with the command in INSTALL.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { buildSync } from "esbuild";
import { npm, pack } from "../support/npm.js";
import { type Check, EXPECTED, startGitHub } from "./github.js";
import { listen } from "./listen.js";
import { RUNTIMES, type Runtime } from "./runtimes.js";
import { playScenarios } from "./webhook-server.js";

const INSTALL = "npm ci --ignore-scripts --prefix test/runtimes";
const TIME_LIMIT = 120_000;
/** What the checks may write in the project. */
const PATHS = { file: "app.tgz", folder: "unpacked", cache: "cache" };

const project = realpathSync(mkdtempSync(join(tmpdir(), "hubwright-runtimes-")));
/** No proxy or token is passed on, and no runtime looks for updates or sends a report. */
const env = {
  PATH: process.env.PATH,
  HOME: project,
  TMPDIR: project,
  NO_COLOR: "1",
  DO_NOT_TRACK: "1",
  BUN_ENABLE_CRASH_REPORTING: "0",
  DENO_NO_UPDATE_CHECK: "1",
  DENO_NO_PROMPT: "1",
};

function installPackage(): void {
  const tarball = pack(project);
  writeFileSync(join(project, "package.json"), '{ "private": true }\n');
  npm(["install", "--prefer-offline", tarball], project);
  // The files of checks are joined into one, which still imports the installed package.
  const entryPoints = [fileURLToPath(new URL("checks.js", import.meta.url))];
  const outfile = join(project, "checks.mjs");
  buildSync({ entryPoints, outfile, bundle: true, format: "esm", external: ["hubwright"] });
}

/** Runs a program to its end. At `stop`, or the time limit, it is killed with all that it started. */
async function execute(program: string, args: string[], stop: AbortSignal) {
  const child = spawn(program, args, { cwd: project, env, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const kill = () => child.pid && child.exitCode === null && process.kill(-child.pid, "SIGKILL");
  const interrupt = () => process.exit(130);
  const timer = setTimeout(kill, TIME_LIMIT);
  stop.addEventListener("abort", kill);
  process.on("exit", kill).on("SIGINT", interrupt);
  try {
    const [code] = await once(child, "exit");
    return { code, output };
  } finally {
    clearTimeout(timer);
    process.off("exit", kill).off("SIGINT", interrupt);
  }
}

/** Gives what went wrong, a line each. */
async function faultsOf(runtime: Runtime, program: string, checks: Check[]): Promise<string[]> {
  const done = new AbortController();
  let seen: Record<string, unknown> | undefined;
  // It has a port of its own, so to a browser the API is another origin.
  const control = await listen(({ url }, body, response) => {
    const send = (type: string, text: string | Buffer) => response.writeHead(200, { "content-type": type }).end(text);
    response.setHeader("content-security-policy", "script-src 'self'");
    if (url === "/") return send("text/html", '<!doctype html><script type="module" src="/page.js"></script>');
    if (url === "/page.js") return send("text/javascript", readFileSync(join(project, "page.js")));
    if (url === "/plan") return send("application/json", JSON.stringify({ ...github.access, checks, ...PATHS }));
    if (url !== "/report") return response.writeHead(404).end();
    seen = JSON.parse(body.toString());
    response.end();
    return runtime.staysOpen && done.abort();
  });
  const github = await startGitHub();
  try {
    for (const path of Object.values(PATHS)) rmSync(join(project, path), { force: true, recursive: true });
    const { code, output } = await execute(program, runtime.prepare(project, control.url), done.signal);
    const faults = checks
      .filter((name) => seen && !isDeepStrictEqual(seen[name], EXPECTED[name]))
      .map((name) => `${name}: expected ${JSON.stringify(EXPECTED[name])}, saw ${JSON.stringify(seen?.[name])}`);
    if (seen && (code === 0 || runtime.staysOpen)) return faults;
    return [...faults, code === null ? "did not end in time" : `ended with code ${code}`, output.slice(-3000)];
  } finally {
    control.close();
    github.close();
  }
}

async function serverFaultsOf({ serve }: Runtime, program: string): Promise<string[]> {
  if (serve === undefined) return [];
  const vacant = await listen(() => {});
  const port = Number(new URL(vacant.url).port);
  vacant.close();
  const done = new AbortController();
  const server = execute(program, serve(project, port), done.signal);
  const faults = await playScenarios(port).finally(() => done.abort());
  const { output } = await server;
  return faults.length > 0 ? [...faults, output.slice(-3000)] : [];
}

async function passes(runtime: Runtime): Promise<boolean> {
  const { name, program, cannot = [] } = runtime;
  const checks = (Object.keys(EXPECTED) as Check[]).filter((check) => !cannot.includes(check));
  let version = "";
  let faults: string[];
  try {
    if (!program) throw new Error(`not installed. Chromium is looked for on PATH; for the rest, run: ${INSTALL}`);
    version = /\d[\d.-]+/.exec(execFileSync(program, ["--version"], { env, stdio: "pipe" }).toString())?.[0] ?? "";
    faults = [...(await faultsOf(runtime, program, checks)), ...(await serverFaultsOf(runtime, program))];
  } catch (error) {
    faults = [String(error)];
  }
  const left = cannot.length > 0 ? ` (not possible there: ${cannot.join(", ")})` : "";
  console.log(
    `${faults.length > 0 ? "FAIL" : "ok  "} ${name} ${version}: ${checks.length} checks${runtime.serve ? ", and webhooks on its server" : ""}${left}`,
  );
  for (const fault of faults) console.log(`       ${fault}`);
  return faults.length === 0;
}

const wanted = process.argv.slice(2).map((name) => name.toLowerCase());
const chosen = RUNTIMES.filter(
  ({ name }) => wanted.length === 0 || wanted.some((part) => name.toLowerCase().includes(part)),
);
let passed = 0;
try {
  if (chosen.length === 0) throw new Error(`No such runtime. Known: ${RUNTIMES.map(({ name }) => name).join(", ")}`);
  installPackage();
  for (const runtime of chosen) if (await passes(runtime)) passed++;
} finally {
  rmSync(project, { recursive: true, force: true, maxRetries: 5 });
}
console.log(`${passed} passed, ${chosen.length - passed} failed`);
process.exitCode = passed === chosen.length ? 0 : 1;
