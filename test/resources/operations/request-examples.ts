// Hands the compiler each request example of GitHub's descriptions, as a call of its method.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { everyEndpoint, examplesOf, fieldsOf, jsonSchema, resolve } from "./described.js";

const PREAMBLE = [
  'import type { EnterpriseClient } from "hubwright/enterprise";',
  "declare const github: EnterpriseClient;",
  "declare const given: never;",
];

/** An example's body as the text of a method's parameters, beside those that its URL needs. */
function paramsOf({ parameters = [], requestBody }: any, body: unknown): string {
  const inUrl = parameters.map(resolve);
  const needed = inUrl.filter(({ required }) => required).map(({ name }) => `"${name}": given`);
  const isWhole = Object.keys(fieldsOf(jsonSchema(requestBody))).length === 0 && Object.keys(body ?? {}).length > 0;
  const fields = Object.entries(isWhole ? { data: body } : (body ?? {})).map(
    ([name, value]) => `"${inUrl.some((other) => other.name === name) ? "new_" : ""}${name}": ${JSON.stringify(value)}`,
  );
  return `{ ${[...needed, ...fields].join(", ")} }`;
}

/** The number of different examples, and a complaint of the compiler's about each that it refuses, by id and name. */
export function compileRequestExamples(nameOf: (id: string) => string) {
  const calls = new Map<string, string>();
  for (const { spec } of everyEndpoint) {
    for (const [name, body] of examplesOf(resolve(spec.requestBody))) {
      const call = `github.${nameOf(spec.operationId)}(${paramsOf(spec, body)});`;
      if (!calls.has(call)) calls.set(call, `${spec.operationId} ${name}`);
    }
  }
  mkdirSync(".cache", { recursive: true });
  const folder = mkdtempSync(".cache/request-examples-");
  try {
    writeFileSync(`${folder}/calls.ts`, [...PREAMBLE, ...calls.keys()].join("\n"));
    writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({ extends: "../../tsconfig.json", include: ["calls.ts"] }));
    const tsc = ["node_modules/typescript/bin/tsc", "--project", folder];
    const { stdout } = spawnSync(process.execPath, tsc, { encoding: "utf8" });
    const names = [...PREAMBLE, ...calls.values()];
    const errors = stdout.matchAll(/calls\.ts\((\d+),\d+\): (.*)/g);
    return {
      count: calls.size,
      refused: new Map(Array.from(errors, ([, line, text]) => [names[Number(line) - 1], text])),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
