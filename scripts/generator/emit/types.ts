import { type Field, type ObjectShape, ownFields, type Shape } from "../plan/shape.js";
import type { Direction } from "../plan/shape-reader.js";
import { docComment, propertyName } from "./source.js";

/** The TypeScript type of a shape. A reply's enums are open; a request's are closed. */
export function typeOf(shape: Shape, direction: Direction): string {
  return bareType(shape, direction) + (shape.nullable ? " | null" : "");
}

function bareType(shape: Shape, direction: Direction): string {
  switch (shape.kind) {
    case "unknown":
    case "boolean":
      return shape.kind;
    case "number":
      return shape.big ? "number | bigint" : "number";
    case "string": {
      const values = (shape.values ?? shape.suggested)?.map((value) => JSON.stringify(value)).join(" | ");
      if (values === undefined) return shape.time ? "Date | string" : "string";
      if (shape.takesReplies) return `${values} | FromReply`;
      return (direction === "request" && shape.values) || shape.isTag ? values : `OpenEnum<${values}>`;
    }
    case "array":
      return `${direction === "request" ? "readonly " : ""}(${typeOf(shape.item, direction)})[]`;
    case "object":
      if (shape.extends) return `(${baseOf(shape.extends)} & ${membersOf({ fields: ownFields(shape) }, direction)})`;
      return Object.keys(shape.fields).length > 0
        ? (narrowable(shape) ?? membersOf(shape, direction))
        : `Record<string, ${shape.others ? typeOf(shape.others, direction) : "unknown"}>`;
    case "model":
      return shape.name;
    case "tagged":
    case "either":
      return shape.options.map((option) => typeOf(option, direction)).join(" | ");
  }
}

/** An object of `type` and one field, as a union that `type` narrows. An open enum would narrow nothing, so it is closed. */
function narrowable({ fields }: ObjectShape): string | undefined {
  const [name, field] = Object.entries(fields).find(([, { byType }]) => byType) ?? [];
  if (!field?.byType) return undefined;
  if (Object.keys(fields).length !== 2) throw new Error(`byType would drop the fields beside ${name}`);
  const merged = typeOf(field.shape, "reply");
  return Object.entries(field.byType)
    .map(([tag, shape]) => `{ type?: ${JSON.stringify(tag)}; ${name}?: ${merged} & ${typeOf(shape, "reply")} }`)
    .join(" | ");
}

/** The type that an object extends, without the fields that it changes. */
export function baseOf({ model, changed }: NonNullable<ObjectShape["extends"]>): string {
  return changed.length === 0 ? model : `Omit<${model}, ${changed.map((name) => JSON.stringify(name)).join(" | ")}>`;
}

/** The braces of an object type, and what is in them. */
export function membersOf({ fields, others }: Omit<ObjectShape, "kind">, direction: Direction): string {
  const members = Object.entries(fields).map(([name, field]) => memberOf(name, field, direction));
  if (others) {
    const type = typeOf(others, direction);
    const fitsAll = Object.values(fields).every((field) => typeOf(field.shape, direction) === type);
    members.push(`[other: string]: ${fitsAll ? `${type} | undefined` : "unknown"};`);
  }
  return `{\n${members.join("\n")}\n}`;
}

function memberOf(name: string, field: Field, direction: Direction): string {
  const comment = docComment(
    field.droppedIn ? `@deprecated API version ${field.droppedIn} drops it.` : field.deprecated && "@deprecated",
    field.default !== undefined && `@default ${JSON.stringify(field.default)}`,
  );
  // A caller with `exactOptionalPropertyTypes` may still pass what could be undefined.
  const orUndefined =
    !field.required && direction === "request" && field.shape.kind !== "unknown" ? " | undefined" : "";
  return `${comment}${propertyName(name)}${field.required ? "" : "?"}: ${typeOf(field.shape, direction)}${orUndefined};`;
}
