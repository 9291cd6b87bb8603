// How each runtime is found and started.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, buildSync, transformSync } from "esbuild";
import type { Check } from "./github.js";
import { WEBHOOK_APP } from "./webhook-server.js";

export interface Runtime {
  name: string;
  /** The program's path, if it is installed. */
  program: string | undefined;
  /** The checks that the platform itself rules out. docs/reference/runtimes.md gives the reasons. */
  cannot?: Check[];
  /** A browser stays open when its page is done. All others must end by themselves. */
  staysOpen?: boolean;
  /** Writes what the runtime needs into the project, and gives the program's arguments. */
  prepare(project: string, controlUrl: string): string[];
  /** As `prepare`, but for the runtime's own server, with the app that receives webhooks on it. */
  serve?(project: string, port: number): string[];
}

const modules = fileURLToPath(new URL("node_modules", import.meta.url));

/** A file in the first package that has it. Each platform's binary comes in a package of its own. */
function installed(scope: string, prefix: string, file: string): string | undefined {
  const folder = join(modules, scope);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.startsWith(prefix)) : [];
  return names.map((name) => join(folder, name, file)).find(existsSync);
}

function onPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

function write(project: string, name: string, text: string): string {
  writeFileSync(join(project, name), text);
  return name;
}

const IMPORT = 'import { runChecks } from "./checks.mjs";';
const program = (url: string) => `${IMPORT} await runChecks("${url}");`;
const script = (project: string, url: string) => write(project, "main.mjs", program(url));

/** Bundles with no alias, shim or external, so anything that needs Node fails here or when it runs. */
function bundle(project: string, contents: string, name: string, options: BuildOptions = {}): void {
  const stdin = { contents, resolveDir: project };
  const outfile = join(project, name);
  buildSync({ stdin, outfile, bundle: true, minify: true, format: "esm", platform: "browser", ...options });
}

/** Gives the name of workerd's configuration for a worker. */
function worker(project: string, contents: string, sockets = ""): string {
  bundle(project, contents, "worker.js", { conditions: ["workerd", "worker"] });
  // A date from before Node compatibility was the default, and no way out but to loopback.
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (sockets = [${sockets}], services = [
      (name = "main", worker = (modules = [(name = "main", esModule = embed "worker.js")], compatibilityDate = "2025-01-01")),
      (name = "internet", network = (allow = ["127.0.0.1/32"])),
    ]);`;
  return write(project, "worker.capnp", config);
}

const node = (age: string): Runtime => ({
  name: `Node (${age})`,
  program: installed("", `node-${age}-`, "bin/node"),
  prepare: (project, url) => [script(project, url)],
});

export const RUNTIMES: Runtime[] = [
  node("oldest"),
  node("newest"),
  {
    name: "Bun",
    program: installed("@oven", "bun-", "bin/bun"),
    prepare: (project, url) => ["--no-install", script(project, url)],
    serve: (project, port) => [
      "--no-install",
      write(
        project,
        "server.mjs",
        `${WEBHOOK_APP} Bun.serve({ hostname: "127.0.0.1", port: ${port}, fetch: handle });`,
      ),
    ],
  },
  {
    name: "Deno",
    program: installed("@deno", "", "deno"),
    prepare: (project, url) => [
      "run",
      "--cached-only",
      "--allow-net=127.0.0.1",
      "--allow-read=.",
      "--allow-write=.",
      "--allow-sys=uid",
      script(project, url),
    ],
    serve: (project, port) => [
      "run",
      "--cached-only",
      "--allow-net=127.0.0.1",
      write(project, "server.mjs", `${WEBHOOK_APP} Deno.serve({ hostname: "127.0.0.1", port: ${port} }, handle);`),
    ],
  },
  {
    name: "workerd",
    program: installed("@cloudflare", "workerd-", "bin/workerd"),
    cannot: ["files", "file cache", "artifact", "refused write"],
    prepare: (project, url) => [
      "test",
      worker(project, `${IMPORT} export default { test: () => runChecks("${url}") };`),
    ],
    serve: (project, port) => [
      "serve",
      worker(
        project,
        `${WEBHOOK_APP} export default { fetch: handle };`,
        `(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")`,
      ),
    ],
  },
  {
    name: "Chromium",
    program: onPath("chromium", "chromium-browser"),
    cannot: ["files", "file cache", "artifact", "refused write", "redirected write"],
    staysOpen: true,
    prepare(project, url) {
      bundle(project, program(url), "page.js");
      return [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--enable-logging=stderr",
        `--user-data-dir=${join(project, "chromium")}`,
        // Chromium will not start as root with its sandbox on.
        ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
        url,
      ];
    },
  },
  {
    name: "Jest",
    program: installed("", "jest", "bin/jest.js"),
    prepare(project, url) {
      // Only the checks become CommonJS. The package is loaded by Jest's own `require`, untransformed.
      const { code } = transformSync(readFileSync(join(project, "checks.mjs")), { format: "cjs" });
      write(project, "checks.cjs", code);
      return [
        write(project, "checks.test.js", `test("checks", () => require("./checks.cjs").runChecks("${url}"), 120_000);`),
      ];
    },
  },
];
