import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { allMethods, fullName } from "../../src/cli/api/methods.js";
import { fakeGitHub, hubwright, start, tempFile } from "./process.js";

const repo = "acme/widget";

const EXCUSED = {
  "deployments.run": "It takes a function, and `deploy` is its subcommand.",
  "rateLimit.current": "It tells of earlier calls, and a new process has made none.",
  "rateLimit.usage": "`--usage` prints it.",
};

/** Each method of the installed package's resources, with the names that its first parameter may and must have. */
function declaredMethods() {
  const ts = createRequire(import.meta.url)(inject("typescript5"));
  const file = join(inject("project"), "node_modules/hubwright/dist/cjs/index.d.ts");
  const program = ts.createProgram([file], { strict: true, types: [], module: "nodenext", lib: ["lib.es2022.d.ts"] });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const client = checker.getDeclaredTypeOfSymbol(
    checker.getAliasedSymbol(exported.find(({ name }) => name === "Client")),
  );
  const membersOf = (type) => type.getProperties().filter(({ name }) => !/^(connection|#|__)/.test(name));
  const methods = new Map<string, { names: string[]; required: string[] }>();
  for (const resource of membersOf(client)) {
    for (const method of membersOf(checker.getTypeOfSymbol(resource))) {
      const forms = checker
        .getTypeOfSymbol(method)
        .getCallSignatures()
        .flatMap(({ parameters }) => parameters.slice(0, 1).map((first) => checker.getTypeOfSymbol(first)))
        .flatMap((type) => (type.isUnion() ? type.types : [type]))
        .filter((type) => type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))
        .map((type) => type.getProperties().filter(({ name }) => name !== "onProgress"));
      const names = [...new Set<string>(forms.flat().map(({ name }) => name))].sort();
      const isNeeded = (name: string) =>
        forms.every((form) => form.some((field) => field.name === name && !(field.flags & ts.SymbolFlags.Optional)));
      methods.set(`${resource.name}.${method.name}`, { names, required: names.filter(isNeeded) });
    }
  }
  return methods;
}

test("each method of the library is callable with its declared parameters, or is excused", () => {
  const declared = declaredMethods();
  const callable = allMethods();
  expect([...callable.map(fullName), ...Object.keys(EXCUSED)].sort()).toEqual([...declared.keys()].sort());
  for (const method of callable.filter(({ route }) => !route)) {
    const described = { names: Object.keys(method.params).sort(), required: [...method.required].sort() };
    expect.soft(described, fullName(method)).toEqual(declared.get(fullName(method)));
  }
});

test("a deployment is started, finished, found and retired in separate steps", async () => {
  const { url } = await fakeGitHub();
  const api = async (method: string, ...args: string[]) => {
    const { code, stdout, stderr } = await hubwright(url, ["api", `deployments.${method}`, repo, ...args]);
    expect([code, stderr]).toEqual([0, ""]);
    return stdout && JSON.parse(stdout);
  };
  expect(await api("current", "environment=qa")).toBe("");
  const { id } = await api("start", "ref=main", "environment=qa", "required_contexts=[]");
  await api("finish", `deployment_id=${id}`, "state=success");
  expect(await api("current", "environment=qa")).toMatchObject({ deployment: { id }, status: { state: "success" } });
  await api("deactivate", "environment=qa");
  expect(await api("history", "environment=qa")).toMatchObject({ deployment: { id }, status: { state: "inactive" } });
});

test("files are committed and read back byte for byte", async () => {
  const { url } = await fakeGitHub();
  const bytes = Buffer.from([0xef, 0xbb, 0xbf, 0, 255, 13, 10]);
  const file = tempFile("a.bin", bytes);
  await hubwright(url, ["api", "repos.writeFile", repo, "path=a", "message=A", `content@=${file}`]);
  await hubwright(url, ["api", "repos.commitFiles", repo, "branch=main", "message=B", `files[b/c.bin]@=${file}`]);
  for (const path of ["a", "b/c.bin"]) {
    const run = start(url, ["api", "repos.readFile", repo, `path=${path}`]);
    expect([(await run.done).code, run.bytes()]).toEqual([0, bytes]);
  }
});

test("a list of changes gives a checkpoint that the next run takes", async () => {
  const { url, seed } = await fakeGitHub();
  seed.addIssue();
  const list = ["api", "issues.listChanged", repo];
  const first = await hubwright(url, list);
  expect(JSON.parse(first.stdout).number).toBe(1);
  seed.addIssue();
  const second = await hubwright(url, [...list, `${/from=\S+/.exec(first.stderr)}`]);
  expect(second).toMatchObject({ code: 0, stdout: expect.stringContaining('"number":2,') });
});
