// A library that is compiled with `declaration` must be able to name the type of whatever it exports (TS2742, TS4023).
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { traverseFast } from "@babel/types";
import { expect, inject, test } from "vitest";
import { readSurface } from "../../scripts/checks/api/surface.js";
import { run } from "./run.js";

/** Each is a program of its own, since one import can lend its names to another. */
const PROGRAMS = {
  octokit: `import { hubwright } from "hubwright/octokit";
    export const client = hubwright({} as never).hubwright;
    export const issues = client.issues.list("acme/widget");
    export const { graphql, paginateGraphql } = client;`,
  actions: `import { readContext } from "hubwright/actions";
    export const event = readContext().then((context) => context.event);
    export const payload = event.then((one) => (one.name === "issues" ? one.payload : undefined));
    export const repository = payload.then((one) => one?.repository);`,
  webhooks: `import { parseEvent, Webhooks } from "hubwright/webhooks";
    export const opened = parseEvent("issues.opened", {});
    export const members = { ...new Webhooks({ secret: "a" }) };`,
  testing: `import { FakeGitHub } from "hubwright/testing";
    export const client = new FakeGitHub().client();
    export const issue = new FakeGitHub().addRepo("acme/widget").addIssue({ title: "A" });`,
  auth: `import { basicAuth } from "hubwright/auth";
    export const auth = basicAuth({ username: "a", password: "b" });`,
  enterprise: `import { EnterpriseClient } from "hubwright/enterprise";
    export const repo = new EnterpriseClient().repos.get("acme/widget");`,
};

test.for(Object.entries(PROGRAMS))("values from hubwright/%s can be exported", async ([name, code]) => {
  const folder = join(inject("project"), `nameable-${name}`);
  mkdirSync(folder);
  for (const [tsc, file] of [
    [resolve("node_modules/typescript/bin/tsc"), "a.mts"],
    [resolve("node_modules/typescript/bin/tsc"), "a.cts"],
    [join(inject("typescript5"), "bin/tsc"), "a.mts"],
  ]) {
    const compilerOptions = { strict: true, declaration: true, skipLibCheck: true, module: "nodenext", types: [] };
    writeFileSync(join(folder, file), code);
    writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: [file] }));

    expect(await run(process.execPath, [tsc, "-p", folder])).toBe("");
  }
});

/** Only their members or their keys are used, so no value has these types. */
const TABLES = ["Signatures", "WithoutJobs", "Resources"];

test("an entry point exports every type that a value can have", () => {
  const { declarations, entries } = readSurface(".");
  const exported = new Set([...entries.values()].flatMap((names) => [...names.values()]));
  const hidden = new Set<string>();
  for (const { name: user, path, nodes } of declarations.reachedFrom(exported)) {
    for (const root of TABLES.includes(user) ? [] : nodes) {
      traverseFast(root, (node) => {
        if (node.type !== "TSTypeReference" && node.type !== "TSImportType") return;
        const used = declarations.resolve(path, node.type === "TSImportType" ? node : node.typeName);
        if (!used || exported.has(used) || TABLES.includes(used.name)) return;
        // TypeScript spells out an alias that its own file does not export.
        const isSpeltOut =
          used.nodes[0]?.type === "TSTypeAliasDeclaration" && !declarations.exportsOf(used.path).has(used.name);
        if (!isSpeltOut) hidden.add(`${used.name}, in ${used.path}`);
      });
    }
  }

  expect([...hidden]).toEqual([]);
});
