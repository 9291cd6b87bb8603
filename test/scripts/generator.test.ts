import { expect, test } from "vitest";
import type { Corrections, FieldCorrection } from "../../scripts/generator/correction-types.js";
import { generate } from "../../scripts/generator/generate.js";

const PROSE = "Words of GitHub's own";
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object) => ({ content: { "application/json": { schema } } });
const string = { type: "string" };

/** A description with one model, which can be got and listed. */
function description(): any {
  const operation = (operationId: string, schema: object, parameters: object[] = []) => ({
    operationId,
    summary: PROSE,
    description: PROSE,
    externalDocs: { url: "https://docs.example.test/gears" },
    parameters,
    responses: { 200: json(schema) },
    "x-github": { category: "gears" },
  });
  const id = { name: "gear_id", in: "path", required: true, description: PROSE, schema: { type: "integer" } };
  const properties = {
    id: { type: "integer", description: PROSE },
    name: { ...string },
    note: { ...string, nullable: true },
    state: { ...string, enum: ["new", "worn"] },
  };
  return {
    paths: {
      "/gears": { get: operation("gears/list", { type: "array", items: ref("gear") }) },
      "/gears/{gear_id}": { get: operation("gears/get", ref("gear"), [id]) },
    },
    components: { schemas: { gear: { type: "object", description: PROSE, properties, required: ["id", "name"] } } },
  };
}

function run(corrections: Partial<Corrections> = {}, change: (description: any) => unknown = () => {}) {
  const none = {
    kept: [],
    methodNames: {},
    modelNames: {},
    extraMethods: [],
    operations: [],
    parameters: [],
    fields: [],
  };
  const changed = description();
  change(changed);
  return generate(changed, { ...none, ...corrections }, () => false);
}

const evidence = "A test.";
const fields = (correction: Omit<FieldCorrection, "evidence">) => ({ fields: [{ evidence, ...correction }] });
const typesOf = (files: Map<string, string>) => files.get("src/models/generated/types/gears.ts");

test("writes facts, and none of the description's prose", () => {
  const text = [...run().values()].join("\n");
  expect(text).toContain("get(params: GearsGetParams, options?: RequestOptions): Call<Gear>");
  expect(text).toContain("@see https://docs.example.test/gears");
  expect(text).not.toContain(PROSE);
});

test.each<[Omit<FieldCorrection, "evidence">, string, string]>([
  [{ optional: ["gear.name"] }, "name?: string;", "name: s.optional(s.string())"],
  [{ nullable: ["gear.name"] }, "name: string | null;", "name: s.nullable(s.string())"],
  [{ notNull: ["gear.note"] }, "note?: string;", "note: s.optional(s.string())"],
  [{ big: ["gear.id"] }, "id: number | bigint;", "id: s.either(s.number(), s.bigint())"],
  [{ widen: { "gear.id": [string] } }, "id: number | string;", "id: s.either(s.number(),s.string())"],
  [{ values: { "gear.state": ["lost"] } }, 'OpenEnum<"new" | "worn" | "lost">', 's.known("new","worn","lost")'],
  [{ add: { "gear.maker": string } }, "maker?: string;", "maker: s.optional(s.string())"],
  [{ replace: { "gear.id": string } }, "id: string;", "id: s.string()"],
  [
    {
      define: { spare: { allOf: [ref("gear"), { properties: { shelf: string } }] } },
      replace: { "gears/get": ref("spare") },
    },
    "interface Spare extends Gear {\nshelf?: string;",
    "s.extend(gearModel(), {\nshelf: s.optional(s.string())})",
  ],
])("%j changes the type and the schema alike", (correction, type, schema) => {
  const files = run(fields(correction));
  expect(typesOf(files)).toContain(type);
  expect(files.get("src/models/generated/schemas/gears.ts")).toContain(schema);
});

test("what a later API version drops is optional and deprecated", () => {
  const files = run({}, ({ components }) => {
    components.schemas.gear["x-github-breaking-changes"] = [
      { version: "2030-01-01", patch: { properties: { name: null } } },
    ];
  });
  expect(typesOf(files)).toContain("/** @deprecated API version 2030-01-01 drops it. */\nname?: string;");
});

const kept = (...operations: string[]) => ({ kept: [{ evidence, from: description(), operations }] });

test("a removed operation is kept with its models, and deprecated", () => {
  const files = run(kept("gears/get"), (changed) => Object.assign(changed, { paths: {}, components: { schemas: {} } }));
  expect(files.get("src/resources/generated/gears.ts")).toContain("@deprecated\n */\nget(params: GearsGetParams");
  expect(typesOf(files)).toBe(typesOf(run()));
});

test.each<[string, Partial<Corrections>, (operation: any) => unknown]>([
  ["changed", kept("gears/get"), (operation) => Object.assign(operation, { parameters: [] })],
  [
    "renamed",
    { methodNames: { "gears/fetch": "gears.get" } },
    (operation) => Object.assign(operation, { operationId: "gears/fetch" }),
  ],
])("a %s operation can keep its released method", (_, corrections, change) => {
  const [released, files] = [run(), run(corrections, ({ paths }) => change(paths["/gears/{gear_id}"].get))];
  for (const path of ["src/resources/generated/gears.ts", "src/resources/generated/params/gears.ts"]) {
    expect(files.get(path)).toBe(released.get(path));
  }
});

test("a kept operation never takes the route of another", () => {
  const rename = ({ paths }: any) => Object.assign(paths["/gears"].get, { operationId: "gears/list-all" });
  expect(() => run(kept("gears/list"), rename)).toThrow("its route is now gears/list-all");
});

test.each<[string, Partial<Corrections>, string]>([
  ["a kept operation that never was", kept("gears/spin"), "gears/spin cannot be kept"],
  ["a field that is gone", fields({ nullable: ["gear.teeth"] }), "gear.teeth"],
  ["a schema that is gone", fields({ nullable: ["cog.name"] }), 'finds no "cog"'],
  ["a field that is optional by now", fields({ optional: ["gear.note"] }), "gear.note"],
  ["a field that is nullable by now", fields({ nullable: ["gear.note"] }), "gear.note"],
  ["a field that is not nullable by now", fields({ notNull: ["gear.name"] }), "gear.name"],
  ["a value that is there by now", fields({ values: { "gear.state": ["worn"] } }), "gear.state"],
  ["a field that is there by now", fields({ add: { "gear.name": string } }), "gear.name"],
  ["a schema that is there by now", fields({ define: { gear: string } }), "mended: gear"],
  ["a type that is allowed by now", fields({ widen: { "gear.name": [string] } }), "gear.name"],
  ["a replacement by the same", fields({ replace: { "gear.name": string } }), "gear.name"],
  ["a big integer that is no integer", fields({ big: ["gear.name"] }), "gear.name"],
  ["a schema that no field refers to", fields({ nullableReferences: { to: ["gear"] } }), "mended: gear"],
  ["a body that is gone", fields({ nullable: ["gears/get:body.name"] }), "gears/get:body"],
  ["a renamed operation that is gone", { methodNames: { "gears/spin": "gears.turn" } }, "gears/spin"],
  ["a renamed model that is gone", { modelNames: { Cog: "Sprocket" } }, "Cog"],
  ["an operation that is gone", { operations: [{ evidence, operations: ["gears/spin"], set: {} }] }, "gears/spin"],
  [
    "one of two parameters that is gone",
    { parameters: [{ evidence, names: ["gear_id", "cog_id"], set: { big: true } }] },
    "not there: cog_id",
  ],
  [
    "an inner list that is gone",
    {
      extraMethods: [
        { evidence, name: "gears.listTeeth", operation: "gears/get", set: { kind: "list", items: "teeth" } },
      ],
    },
    "Cannot generate gears.listTeeth",
  ],
  [
    "two methods under one name",
    { methodNames: { "gears/get": "gears.list" } },
    "Two methods would be named gears.list",
  ],
  ["a model under a resource's name", { modelNames: { Gear: "Gears" } }, "would name a resource and a model"],
])("stops at %s", (_, corrections, message) => {
  expect(() => run(corrections)).toThrow(message);
});

test.each<[string, (description: any) => unknown, string]>([
  [
    "a new JSON type",
    ({ components }) => Object.assign(components.schemas.gear.properties.id, { type: "file" }),
    '"file"',
  ],
  [
    "a model inside itself",
    ({ components }) => Object.assign(components.schemas.gear.properties, { twin: ref("gear") }),
    "contains itself",
  ],
  [
    "a header parameter",
    ({ paths }) => paths["/gears"].get.parameters.push({ name: "X-Size", in: "header" }),
    "X-Size",
  ],
  [
    "an array for a body",
    ({ paths }) => Object.assign(paths["/gears"].get, { requestBody: json({ type: "array" }) }),
    "bare array",
  ],
])("refuses to guess at %s", (_, change, reason) => {
  const cause = expect.objectContaining({ message: expect.stringContaining(reason) });
  expect(() => run({}, change)).toThrow(
    expect.objectContaining({ message: "Cannot generate gears.list from gears/list", cause }),
  );
});
