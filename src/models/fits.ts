// A quick "yes" for data that matches its model to the letter. It visits the fields that the data has, where zod
// looks up each one that the model allows, and so takes a sixth of the time. After a "no", `judge` says what differs.
import { isRecord } from "../support/values.js";
import { type Definition, definitionOf } from "./definition.js";
import type { Schema } from "./shapes.js";

type Check = (value: unknown) => boolean;

const checks = /* @__PURE__ */ new WeakMap<Schema, Check>();

export function fits(schema: Schema, data: unknown): boolean {
  return checkOf(schema)(data);
}

function checkOf(schema: Schema): Check {
  let check = checks.get(schema);
  if (check === undefined) {
    check = build(definitionOf(schema));
    checks.set(schema, check);
  }
  return check;
}

function build(definition: Definition): Check {
  switch (definition.type) {
    case "unknown":
      return () => true;
    case "string":
      return (value) => typeof value === "string";
    case "number":
      return (value) => typeof value === "number";
    case "bigint":
      return (value) => typeof value === "bigint";
    case "boolean":
      return (value) => typeof value === "boolean";
    case "enum":
      return (value) => typeof value === "string" && Object.hasOwn(definition.entries, value);
    case "literal":
      return (value) => value === definition.values[0];
    case "optional":
      return checkOf(definition.innerType);
    case "nullable": {
      const inner = checkOf(definition.innerType);
      return (value) => value === null || inner(value);
    }
    case "array": {
      const item = checkOf(definition.element);
      return (value) => Array.isArray(value) && value.every(item);
    }
    case "object":
      return objectCheck(definition.shape, definition.catchall);
    case "union": {
      const { options, discriminator: key } = definition;
      if (key === undefined) return (value) => options.some((option) => fits(option, value));
      const byTag = new Map(options.map((option) => [tagOf(option, key), option]));
      return (value) => {
        const option = isRecord(value) && byTag.get(value[key]);
        return option ? fits(option, value) : false;
      };
    }
  }
}

function objectCheck(shape: Record<string, Schema>, catchall: Schema | undefined): Check {
  const fields = new Map(
    Object.entries(shape).map(([name, schema]) => [
      name,
      { check: checkOf(schema), isRequired: definitionOf(schema).type !== "optional" },
    ]),
  );
  const required = [...fields.values()].filter(({ isRequired }) => isRequired).length;
  const others = catchall && checkOf(catchall);
  return (value) => {
    if (!isRecord(value)) return false;
    let found = 0;
    for (const name in value) {
      const field = fields.get(name);
      if ((field?.check ?? others)?.(value[name]) === false) return false;
      if (field?.isRequired) found++;
    }
    return found === required;
  };
}

function tagOf(option: Schema, key: string): unknown {
  const object = definitionOf(option);
  const tag = object.type === "object" && definitionOf(object.shape[key] as Schema);
  return tag && tag.type === "literal" && tag.values[0];
}
