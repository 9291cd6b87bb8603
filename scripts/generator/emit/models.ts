import { groupBy } from "../names.js";
import type { Models } from "../plan/models.js";
import { isBare, ownFields, type Shape } from "../plan/shape.js";
import { modelFunction, schemaOf } from "./schemas.js";
import { type Files, file, importsFor, lazy } from "./source.js";
import { baseOf, membersOf, typeOf } from "./types.js";

const ROOT = "src/models/generated";

/** Each model's topic, by name. */
export type Topics = Map<string, string>;

/** Where each model's type is, for a file that reaches `src/models` by `models`, and the types by `folder`. */
export function typeModules(topics: Topics, models: string, folder = `${models}/generated/types`): [string, string][] {
  const own = [...topics].map(([name, topic]): [string, string] => [name, `${folder}/${topic}.js`]);
  return [...own, ["OpenEnum", `${models}/open-enum.js`], ["FromReply", `${models}/open-enum.js`]];
}

export function schemaModules(topics: Topics, folder: string): [string, string][] {
  return [...topics].map(([name, topic]) => [modelFunction(name), `${folder}/${topic}.js`]);
}

/** Types and schemas are in separate files, so that using the types never loads zod's declarations. */
export function emitModels(topics: Topics, models: Models): Files {
  const files: Files = new Map();
  const groups = groupBy(topics.keys(), (name) => topics.get(name) as string);
  for (const [topic, names] of groups) {
    const others = new Map([...topics].filter(([, other]) => other !== topic));

    const types = names.map((name) => declareType(name, models)).join("\n\n");
    const siblings = typeModules(others, "../..", ".");
    files.set(`${ROOT}/types/${topic}.ts`, file(importsFor(types, siblings, "import type"), types));

    const schemas = names.map((name) => declareSchema(name, models)).join("\n\n");
    const imports = `import * as s from "../../shapes.js";\n${importsFor(schemas, schemaModules(others, "."), "import")}`;
    files.set(`${ROOT}/schemas/${topic}.ts`, file(imports, schemas));
  }
  files.set(`${ROOT}/types/index.ts`, file(groups.map(([topic]) => `export * from "./${topic}.js";`).join("\n")));
  files.set(`${ROOT}/published.ts`, publishedSchemas(topics, models));
  return files;
}

export function declareSchema(name: string, models: Models): string {
  return `export const ${modelFunction(name)} = /* @__PURE__ */ s.model(${lazy(schemaOf(models.get(name)))});`;
}

export function declareType(name: string, models: Models): string {
  const shape = models.get(name);
  if (shape.kind === "object" && shape.extends) {
    return `export interface ${name} extends ${baseOf(shape.extends)} ${membersOf({ fields: ownFields(shape) }, "reply")}`;
  }
  const isInterface = shape.kind === "object" && Object.keys(shape.fields).length > 0;
  return isInterface
    ? `export interface ${name} ${membersOf(shape, "reply")}`
    : `export type ${name} = ${typeOf(shape, "reply")};`;
}

function publishedSchemas(topics: Topics, models: Models): string {
  const code = [...topics.keys()]
    .map((name) => {
      const [type, publish] = publisherOf(models.resolve(models.get(name)));
      return `export const ${name}Schema: ${type}<types.${name}> = /* @__PURE__ */ ${publish}(${modelFunction(name)});`;
    })
    .join("\n");
  const imports = [
    'import type { ZodType } from "zod";',
    'import { type ObjectSchema, publish, publishObject, publishRecord, type RecordSchema } from "../publish.js";',
    importsFor(code, schemaModules(topics, "./schemas"), "import"),
    'import type * as types from "./types/index.js";',
  ];
  return file(imports.join("\n"), code);
}

function publisherOf(shape: Shape): [type: string, publish: string] {
  if (shape.kind !== "object") return ["ZodType", "publish"];
  if (shape.others) return ["RecordSchema", "publishRecord"];
  return [isBare(shape) ? "RecordSchema" : "ObjectSchema", "publishObject"];
}
