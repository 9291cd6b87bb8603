// The build packs the generated schemas, operations and methods, and trims ky and zod.
// These tests hold what it ships to the source.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { build } from "esbuild";
import * as source from "hubwright";
import { expect, inject, onTestFinished, test, vi } from "vitest";
import { validate } from "zod/v4/core";
import { packGenerated } from "../../scripts/build/packing/plugin.js";
import { KINDS } from "../../scripts/build/packing/unpack.js";
import { forEachNode, successesOf } from "../../scripts/generator/description.js";
import { description, endpoints, exampleValue } from "../support/examples.js";

const require = createRequire(join(inject("project"), "index.js"));
const installed = {
  import: await import(join(inject("project"), "node_modules/hubwright/dist/esm/index.js")),
  require: require("hubwright"),
};

/** Turns tables, models and schemas into text. A schema met again is a number, so that sharing is compared too. */
function describer() {
  const seen = new Map<object, number>();
  const describe = (value: any, isOrdered = false): unknown => {
    if (typeof value === "function") return describe(value());
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((item) => describe(item));
    if (value._zod) {
      if (seen.has(value)) return seen.get(value);
      seen.set(value, seen.size);
      return describe(value._zod.def);
    }
    const keys = isOrdered ? Object.keys(value) : Object.keys(value).sort();
    return keys.map((key) => [key, describe(value[key], key === "shape")]);
  };
  return (value: unknown) => JSON.stringify(describe(value));
}

/** What `files` export once they are bundled, with or without packing. */
async function bundled(files: string[], isPacked: boolean): Promise<any[]> {
  const { outputFiles } = await build({
    stdin: {
      contents: files.map((file, n) => `export * as m${n} from ${JSON.stringify(file)};`).join("\n"),
      resolveDir: ".",
    },
    bundle: true,
    format: "cjs",
    plugins: isPacked ? [packGenerated] : [],
    logLevel: "silent",
    write: false,
  });
  const module = { exports: {} as any };
  new Function("module", outputFiles[0].text)(module);
  return files.map((_, n) => module.exports[`m${n}`]);
}

async function expectSameWhenPacked(files: string[]): Promise<number> {
  const [plain, packed] = [await bundled(files, false), await bundled(files, true)];
  const [describePlain, describePacked] = [describer(), describer()];
  const exported = plain.flatMap((module, n) => Object.keys(module).map((name) => [n, name] as const));
  for (const [n, name] of exported) {
    expect(describePacked(packed[n][name]), `${name} of ${files[n]}`).toBe(describePlain(plain[n][name]));
  }
  return exported.length;
}

test("every generated schema and table of operations is the same when packed", async () => {
  const files = readdirSync("src", { recursive: true, encoding: "utf8" })
    .filter((path) => /generated.(schemas|operations).[^.]+\.ts$/.test(path))
    .map((path) => resolve("src", path));

  expect(await expectSameWhenPacked(files)).toBeGreaterThan(650);
});

/** The generated classes' prototypes, each with an instance whose connection only gives back what it is passed. */
function resourcesOf(library: any): { name: string; prototype: any; instance: any }[] {
  const connection = Object.fromEntries(KINDS.map((kind) => [kind, (...args: unknown[]) => [kind, ...args]]));
  const baseName = (prototype: object) => Object.getPrototypeOf(prototype)?.constructor.name;
  return Object.keys(library)
    .sort()
    .flatMap((name) => {
      let { prototype = {} } = library[name];
      // A hand-written class stands on its generated base.
      if (baseName(prototype) === `${name}Base`) prototype = Object.getPrototypeOf(prototype);
      return /^_?Resource$/.test(baseName(prototype))
        ? [{ name, prototype, instance: new library[name](connection) }]
        : [];
    });
}

/** For each generated method: how it is defined, and what it passes to the connection and gives back. */
function methodsOf(library: any): Map<string, { definition: unknown[]; passed: any[] }> {
  return new Map(
    resourcesOf(library).flatMap(({ name, prototype, instance }) =>
      Object.getOwnPropertyNames(prototype)
        .sort()
        .map((key) => {
          const { value, ...attributes } = Object.getOwnPropertyDescriptor(prototype, key) as any;
          const passed = key === "constructor" ? [] : value.call(instance, "params", "options");
          return [`${name}.${key}`, { definition: [value.name, value.length, attributes], passed }] as const;
        }),
    ),
  );
}

test.each(["import", "require"] as const)("every installed method is the same as in the source, by %s", (how) => {
  const [expected, actual] = [source, installed[how]].map((library) => {
    const describe = describer();
    return Array.from(methodsOf(library), ([name, method]) => `${name} ${describe(method)}`);
  });

  expect(expected?.length).toBeGreaterThan(1234);
  expect(actual).toEqual(expected);
});

test("the installed package's trimmed zod judges every example, whole and damaged, as zod does", () => {
  const ours = methodsOf(installed.import);
  const counts = { true: 0, false: 0 };
  for (const [name, { passed }] of methodsOf(source)) {
    const [, { id, reply } = {} as any] = passed;
    const spec = endpoints.find(({ spec }) => spec.operationId === id)?.spec;
    if (!reply || !spec) continue;
    const [given] = successesOf(description, spec).flatMap(([, { content }]) =>
      Object.values(content?.["application/json"]?.examples ?? {}).map(exampleValue),
    );
    const [plain, trimmed] = [reply(), ours.get(name)?.passed[1].reply()];
    const copy = structuredClone(given);
    const compare = () => {
      const verdict = validate(plain, copy);
      counts[`${verdict}`]++;
      if (validate(trimmed, copy) !== verdict) expect.fail(`${name} differs on ${JSON.stringify(copy)}`);
    };
    compare();
    // One field after the other gets each wrong value in turn.
    let turn = 0;
    forEachNode(copy, (node) => {
      for (const [key, value] of Object.entries(node)) {
        node[key] = [undefined, null, "other", 1.5, true, [], [null], {}][turn++ % 8];
        compare();
        node[key] = value;
      }
    });
  }

  expect(Math.min(counts.true, counts.false)).toBeGreaterThan(2000);
});

test("an installed method can be spied on, stubbed and overridden, and has its name in a stack", async () => {
  const { Client, Connection, Gists } = installed.import;
  const fetch = async () => Response.json({ message: "Not Found" }, { status: 404 });
  class LoggedGists extends Gists {
    get(params: object) {
      return super.get(params).catch((error: Error) => error.stack);
    }
  }
  expect(await new LoggedGists(new Connection({ fetch })).get({ gist_id: "1" })).toMatch(
    /\n +at LoggedGists\.get \(.*hubwright.dist.*\n +at LoggedGists\.get \(.*packing\.test/,
  );

  const github = new Client({ fetch });
  const onPrototype = vi.spyOn(Gists.prototype, "get").mockResolvedValue("stubbed");
  vi.spyOn(github.repos, "get").mockResolvedValue("stubbed too");
  expect([await github.gists.get({}), await github.repos.get({})]).toEqual(["stubbed", "stubbed too"]);
  onPrototype.mockRestore();
  await expect(github.gists.get({ gist_id: "1" })).rejects.toMatchObject({ status: 404 });
});

/** Writes a generated module that is not the generator's. */
function generated(path: string, code: string): string {
  const folder = mkdtempSync(join(tmpdir(), "hubwright-packing-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "generated", path);
  mkdirSync(join(folder, "generated/operations"), { recursive: true });
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(join(folder, "generated/operations/a.ts"), "");
  const imports = `import * as s from "${resolve("src/models/shapes.js")}"; import { once } from "${resolve("src/models/once.js")}";`;
  writeFileSync(file, imports + code);
  return file;
}
const model = (schema: string) => generated("schemas/a.ts", `export const a = s.model(() => ${schema});`);
const table = (facts: string) =>
  generated("operations/a.ts", `export const operations = once(() => ({ get: { id: "a/b", ${facts} } }));`);

test("names that hold the signs of the packed text, and empty parts, are the same when packed", async () => {
  await expectSameWhenPacked([
    model(
      's.object({ "@a,b": s.known("", "50% (or <more>)", "é;|="), "": s.object({}), c: s.either(s.string(), s.tag("{x}")) })',
    ),
    table('route: "GET /", body: [], query: ["a,b"], reply: () => s.string(), starReply: () => s.array(s.unknown())'),
  ]);
});

test.each([
  ["a spread among fields", () => model("s.object({ ...other })")],
  ["a schema that is no call", () => model("s.array(other)")],
  ["a second statement", () => generated("schemas/a.ts", "console.log(1);")],
  ["a function among an operation's facts", () => table('route: "GET /a", limitIn: (text) => text')],
  ["an unknown verb", () => table('route: "QUERY /a"')],
  ["a method that does more", () => generated("a.ts", "export class A extends B { get(params) { return params; } }")],
])("the build refuses %s", async (_, write) => {
  await expect(bundled([write()], true)).rejects.toThrow(/a\.ts:1: the build expected/);
});

test.each(["import", "require"] as const)("the trimmed ky runs hooks, and passes errors on, by %s", async (how) => {
  const sent: unknown[] = [];
  const fetch = async (url: string, { headers, body }: any) => {
    sent.push([url, headers["x-hook"], body]);
    return Response.json({ from: "server" }, { status: 500 });
  };
  const beforeRequest = [(request: Request) => new Request(request, { headers: { "x-hook": "yes" } })];
  const replace = async (_: Request, __: object, response: Response) => Response.json({ was: await response.json() });
  const send = (afterResponse: unknown[]) =>
    new installed[how].Client({ fetch, ky: { hooks: { beforeRequest, afterResponse } } }).request("POST /a", { b: 1 });
  const own = new Error("The hook's own");

  expect(await send([replace])).toEqual({ was: { from: "server" } });
  await expect(send([])).rejects.toMatchObject({ name: "InternalServerError", status: 500 });
  await expect(send([() => Promise.reject(own)])).rejects.toBe(own);
  expect(sent).toEqual(Array(3).fill(["https://api.github.com/a", "yes", '{"b":1}']));
});
