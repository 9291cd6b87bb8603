import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { expect, inject, onTestFinished, test } from "vitest";
import { installedBytes } from "../../scripts/bench/installed-size.js";
import { example } from "../support/examples.js";
import { npm } from "../support/npm.js";
import { needs } from "../support/platform.js";
import { sendJson, serve } from "../support/server.js";
import { run } from "./run.js";

const project = inject("project");
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith(".json"))
  .map((path) => `hubwright${path.slice(1)}`);

/** Runs a script in a project, and gives the JSON that it prints. */
async function script(name: string, code: string, cwd = project): Promise<any> {
  writeFileSync(join(cwd, name), code);
  // Without this, a `require` of an ES module would pass on new versions of Node alone.
  const flags = process.allowedNodeEnvironmentFlags.has("--experimental-require-module")
    ? ["--no-experimental-require-module"]
    : [];
  return JSON.parse(await run(process.execPath, [...flags, name], cwd));
}

async function smallGitHub() {
  const server = await serve(({ url }, response) => {
    if (url === "/repos/acme/widget") return sendJson(response, 200, example("repos/get"));
    if (!url.startsWith("/repos/acme/widget/issues")) return sendJson(response, 404, { message: "Not Found" });
    const number = url.includes("&page=2") ? 2 : 1;
    const link = number === 1 ? { link: `<${server.url}${url}&page=2>; rel="next"` } : undefined;
    sendJson(response, 200, [example("issues/get", { number, node_id: `I_${number}` })], link);
  });
  return server;
}

const usage = (url: string) => `
  (async () => {
    const github = new Client("secret-token", { baseUrl: ${JSON.stringify(url)} });
    const repo = await github.repos.get("acme/widget");
    const issues = await github.issues.list("acme/widget").all();
    const error = await github.repos.get("acme/gone").catch((thrown) => thrown);
    console.log(JSON.stringify([repo.name, issues.map((issue) => IssueSchema.parse(issue).number), error instanceof NotFoundError]));
  })();`;
const byImport = 'import { Client, NotFoundError } from "hubwright"; import { IssueSchema } from "hubwright/models";';
const byRequire =
  'const { Client, NotFoundError } = require("hubwright"), { IssueSchema } = require("hubwright/models");';

test.each([
  ["import", "use.mjs", byImport],
  ["require", "use.cjs", byRequire],
])("gets, pages and maps an error by %s", async (_, name, imports) => {
  const { url, requests } = await smallGitHub();

  expect(await script(name, imports + usage(url))).toEqual(["Hello-World", [1, 2], true]);
  expect(requests[0]?.headers).toMatchObject({
    authorization: "Bearer secret-token",
    "user-agent": `hubwright/${manifest.version}`,
  });
});

async function expectEveryEntryToLoad(cwd: string) {
  const names = await script(
    "names.cjs",
    `Promise.all(${JSON.stringify(entries)}.map(async (entry) => [await import(entry), require(entry)].map((copy) => Object.keys(copy).sort())))
      .then((names) => console.log(JSON.stringify(names)));`,
    cwd,
  );

  for (const [index, [imported, required]] of names.entries()) {
    expect(imported.length, entries[index]).toBeGreaterThan(0);
    expect(required, entries[index]).toEqual(imported);
  }
}

test("every entry point exports the same names by import and by require", () => expectEveryEntryToLoad(project));

test("every exported class has its own name", async () => {
  const misnamed = await script(
    "classes.cjs",
    `Promise.all(${JSON.stringify(entries)}.map(async (entry) => [await import(entry), require(entry)])).then((copies) => {
      const classes = copies.flat().flatMap(Object.entries).filter(([, value]) => typeof value === "function" && /^class\\b/.test(value));
      console.log(JSON.stringify([classes.length > 100, classes.filter(([key, { name }]) => key !== name).map(([key]) => key)]));
    });`,
  );

  expect(misnamed).toEqual([true, []]);
});

test.each(["esm", "cjs"])("no other %s bundle has its own copy of the connection or the errors", (format) => {
  const folder = join(project, "node_modules/hubwright/dist", format);
  const hasCopy = (name: string) =>
    /^var _?(Client|Connection|GitHubError|HttpError|Resources)\d* = class\b/m.test(
      readFileSync(join(folder, name), "utf8"),
    );

  expect(readdirSync(folder).filter((name) => name.endsWith(".js") && hasCopy(name))).toEqual(["index.js"]);
});

test.each(["docs", "examples"])("the package carries its %s", (folder) => {
  expect(readdirSync(join(project, "node_modules/hubwright", folder))).toEqual(readdirSync(folder));
});

test("the install is smaller than octokit's", () => {
  const installed = installedBytes(join(project, "node_modules/hubwright"));

  expect(installed).toBeLessThan(installedBytes(resolve("node_modules/octokit")));
});

test.each([
  ["import", "fake.mjs", (entry: string) => `await import("${entry}")`],
  ["require", "fake.cjs", (entry: string) => `require("${entry}")`],
])("the other entry points share the main one's classes by %s", async (_, name, load) => {
  const answers = await script(
    name,
    `(async () => {
      const { ArgumentError, Client, Repos } = ${load("hubwright")}, { FakeGitHub } = ${load("hubwright/testing")}, { basicAuth } = ${load("hubwright/auth")};
      const fake = new FakeGitHub();
      const release = fake.addRepo("acme/widget").addRelease({ tag_name: "v1" });
      const github = fake.client();
      const asset = await github.releases.uploadAsset({ repo: "acme/widget", release_id: release.id, name: "a.zip", data: new Uint8Array(3) });
      const enterprise = new (${load("hubwright/enterprise")}).EnterpriseClient({ fetch: fake.fetch });
      const refusal = await enterprise.enterpriseAdmin.getClusterStatus().catch((error) => error);
      const shared = [enterprise instanceof Client, enterprise.repos instanceof Repos, refusal.constructor === ArgumentError];
      let sent;
      const fetch = async (_, { headers }) => (sent = headers.authorization) && new Response("Keep it simple.");
      await new Client({ auth: basicAuth({ username: "a", password: "b" }), fetch }).meta.getZen();
      console.log(JSON.stringify([github instanceof Client, shared, asset.content_type, sent]));
    })();`,
  );

  expect(answers).toEqual([true, [true, true, true], "application/zip", "Basic YTpi"]);
});

test.each([
  ["import", "graphql.mjs", 'await import("hubwright/testing")'],
  ["require", "graphql.cjs", 'require("hubwright/testing")'],
])("the fake answers GraphQL by %s, and builds the schema only then", async (_, name, load) => {
  const answers = await script(
    name,
    `(async () => {
      const inspector = new (process.getBuiltinModule("node:inspector").Session)();
      let isLoaded = false;
      inspector.connect();
      inspector.on("Debugger.scriptParsed", ({ params }) => (isLoaded ||= params.url.endsWith("graphql-library.js")));
      inspector.post("Debugger.enable");
      const fake = new (${load}).FakeGitHub();
      fake.addRepo("acme/widget").addIssue({ title: "It squeaks" });
      await fake.client().issues.list("acme/widget").all();
      const wasLoaded = isLoaded;
      const { repository } = await fake.client().graphql('{ repository(owner: "acme", name: "widget") { issue(number: 1) { title } } }');
      console.log(JSON.stringify([wasLoaded, isLoaded, repository.issue.title]));
    })();`,
  );

  expect(answers).toEqual([false, true, "It squeaks"]);
});

test("instanceof holds between the two copies, and within the tree alone", async () => {
  const answers = await script(
    "copies.cjs",
    `import("hubwright").then(async (esm) => {
      const cjs = require("hubwright");
      const fetch = async () => new Response("{}", { status: 404 });
      const fail = (copy) => new copy.Client({ fetch }).repos.get("acme/widget").catch((error) => error);
      const kinds = (error, copy) => ["NotFoundError", "HttpError", "GitHubError", "ConflictError"].map((name) => error instanceof copy[name]);
      console.log(JSON.stringify([esm.Client === cjs.Client, kinds(await fail(esm), cjs), kinds(await fail(cjs), esm)]));
    });`,
  );

  expect(answers).toEqual([false, [true, true, true, false], [true, true, true, false]]);
});

test("works where eval is forbidden", async () => {
  const { url } = await smallGitHub();
  writeFileSync(join(project, "no-eval.mjs"), byImport + usage(url));

  const output = await run(process.execPath, ["--disallow-code-generation-from-strings", "no-eval.mjs"]);
  expect(JSON.parse(output)).toEqual(["Hello-World", [1, 2], true]);
});

test.each([
  ["compiles a model that is used often", "", "", true],
  ["goes on without the compiler where eval is forbidden", "--disallow-code-generation-from-strings", "", false],
  ["obeys zod's jitless", "", 'require("zod").config({ jitless: true });', false],
])("%s", async (_, flag, setUp, compiles) => {
  const code = `${setUp}
    let compiled = false, count = 0;
    globalThis.Function = new Proxy(Function, { construct: (F, args) => [new F(...args), (compiled ||= /label|color/.test(args))][0] });
    const label = ${JSON.stringify(example("issues/get-label"))};
    const fetch = async () => Response.json(Array(100).fill(++count < 4 ? label : { ...label, id: "1" }));
    const list = () => new (require("hubwright").Client)({ fetch }).issues.listLabelsForRepo("acme/widget").page(1);
    list().then(list).then(list).then(list).catch(({ paths }) => console.log(JSON.stringify([count, paths, compiled])));`;

  expect(JSON.parse(await run(process.execPath, [flag, "-e", code].filter(Boolean)))).toEqual([
    4,
    ["[0].id"],
    compiles,
  ]);
});

test.each(["esm", "cjs"])("the %s source maps lead to files that the package carries", async (format) => {
  const folder = join(project, "node_modules/hubwright/dist", format);
  const sources = readdirSync(folder)
    .filter((name) => name.endsWith(".map"))
    .flatMap((name) => JSON.parse(readFileSync(join(folder, name), "utf8")).sources);
  const code = `import(${JSON.stringify(pathToFileURL(join(folder, "index.js")))})
    .then((module) => new (module.default ?? module).Client({ timeout: "soon" })).catch(({ stack }) => console.log(stack))`;

  expect(sources.filter((source) => !existsSync(join(folder, source)))).toEqual([]);
  expect(await run(process.execPath, ["--enable-source-maps", "-e", code])).toMatch(/hubwright.src.sdk\.ts:\d+/);
});

test.each(["esm", "cjs"] as const)("a program that is bundled as %s knows rare content types", async (format) => {
  const contents = `import { Client } from "hubwright";
    const types = [];
    const fetch = async (_, { method, headers }) => Response.json(method === "GET" ? [] : { id: types.push(headers["content-type"]) });
    const { releases } = new Client({ fetch, validation: "off", rateLimit: false });
    const upload = (name) => releases.uploadAsset({ repo: "acme/widget", release_id: 1, name, data: "x" });
    upload("model.glb").then(() => upload("a.docx")).then(() => console.log(types.join()));`;
  // Outside the project, it cannot fall back on an installed package.
  const folder = mkdtempSync(join(tmpdir(), "hubwright-bundled-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const outfile = join(folder, format === "esm" ? "main.mjs" : "main.cjs");
  buildSync({ stdin: { contents, resolveDir: project }, bundle: true, platform: "node", format, outfile });

  expect(await run(process.execPath, [outfile], folder)).toBe(
    "model/gltf-binary,application/vnd.openxmlformats-officedocument.wordprocessingml.document\n",
  );
});

test.each([
  ["this project's TypeScript", "nodenext", false],
  ["TypeScript 5.4", "nodenext", true],
  ["TypeScript 5.4", "commonjs", true],
])("the declarations pass %s with module %s, library checks on", async (_, module, isOld) => {
  const folder = join(project, `types-${module}-${isOld ? "old" : "new"}`);
  mkdirSync(folder);
  // zod's own declarations need interop, and nothing here needs Node's.
  const compilerOptions = { strict: true, noEmit: true, esModuleInterop: true, target: "es2022", module, types: [] };
  const code = `${entries.map((entry) => `import "${entry}";`).join("\n")}
    import { Client, type Issue } from "hubwright";
    import { FakeGitHub } from "hubwright/testing";
    export const seeded: Issue = new FakeGitHub().addRepo("acme/widget").addIssue({ title: "A" });
    export async function titles(): Promise<string[]> {
      const issues: Issue[] = await new Client().issues.list({ repo: "acme/widget", state: "open" }).all();
      // @ts-expect-error: there is no such state
      new Client().issues.list({ repo: "acme/widget", state: "opened" });
      return issues.map((issue) => issue.title);
    }`;
  for (const name of module === "nodenext" ? ["a.mts", "a.cts"] : ["a.ts"]) writeFileSync(join(folder, name), code);
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  const tsc = isOld ? join(inject("typescript5"), "bin/tsc") : resolve("node_modules/typescript/bin/tsc");

  expect(await run(process.execPath, [tsc, "-p", folder])).toBe("");
});

test("publint finds nothing", async () => {
  needs("shell");
  expect(await run(resolve("node_modules/.bin/publint"), ["run", inject("tarball"), "--strict"])).not.toMatch(
    /Errors|Warnings/,
  );
});

test("arethetypeswrong finds nothing", async () => {
  needs("shell");
  expect(await run(resolve("node_modules/.bin/attw"), [inject("tarball")])).toContain("No problems found");
});

test("installing from a git URL gives a working package", { timeout: 600_000 }, async () => {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-git-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "package.json"), '{ "private": true }\n');
  const head = (await run("git", ["rev-parse", "HEAD"], ".")).trim();
  npm(["install", "--prefer-offline", `git+${pathToFileURL(resolve("."))}#${head}`], folder);
  const { url } = await smallGitHub();

  expect(await script("use.mjs", byImport + usage(url), folder)).toEqual(["Hello-World", [1, 2], true]);
  await expectEveryEntryToLoad(folder);
});
