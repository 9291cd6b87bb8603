// The description's unions are mostly objects with no field to tell them apart. Kept as unions, they
// would make callers cast, and would let a bad value pass as some other member. So objects stay
// apart only if a tag tells them apart, and otherwise become one that requires what they all do.
import type { Models } from "./models.js";
import { distinct, type Field, type ObjectShape, type Shape, withNull, withoutNull } from "./shape.js";

/** Merged models beyond this number are too many to name the result after. */
const MOST_IN_A_NAME = 2;

/** The shape of a reply that is any one of `shapes`. */
export function unite(shapes: Shape[], models: Models): Shape {
  const nullable = shapes.some((shape) => shape.nullable);
  const given = distinct(shapes.map(withoutNull));
  if (given.length === 1) return withNull(given[0] as Shape, nullable);

  const byType = new Map<string, Shape[]>();
  for (const shape of distinct(given.flatMap((shape) => members(shape, models)))) {
    const { kind } = models.resolve(shape);
    byType.set(kind, [...(byType.get(kind) ?? []), shape]);
  }
  if (byType.has("unknown")) return { kind: "unknown" };
  const options = [...byType.values()].map((group) => uniteSameType(group, models));
  return withNull(options.length === 1 ? (options[0] as Shape) : { kind: "either", options }, nullable);
}

function members(shape: Shape, models: Models): Shape[] {
  const inner = models.resolve(shape);
  if (inner.kind !== "either" && inner.kind !== "tagged") return [shape];
  return inner.options.flatMap((option) => members(option, models));
}

function uniteSameType(group: Shape[], models: Models): Shape {
  if (group.length === 1) return group[0] as Shape;
  const shapes = group.map((shape) => models.resolve(shape));
  const items = shapes.flatMap((shape) => (shape.kind === "array" ? [shape.item] : []));
  if (items.length > 0) return { kind: "array", item: unite(items, models) };
  const strings = shapes.filter((shape) => shape.kind === "string");
  if (strings.length > 0) {
    const values = [...new Set(strings.flatMap((shape) => shape.values ?? []))];
    return strings.every((shape) => shape.values) ? { kind: "string", values } : { kind: "string" };
  }
  const objects = shapes.filter((shape) => shape.kind === "object");
  if (objects.length === 0) return shapes.find((shape) => shape.kind === "number" && shape.big) ?? (shapes[0] as Shape);

  const key = findTag(objects);
  if (key !== undefined) {
    for (const object of objects) Object.assign((object.fields[key] as Field).shape, { isTag: true });
    return { kind: "tagged", key, options: group };
  }
  const merged = mergeObjects(objects, models);
  const names = group.flatMap((shape) => (shape.kind === "model" ? [shape.name] : []));
  return names.length === group.length && names.length <= MOST_IN_A_NAME
    ? models.define(names.join("Or"), merged)
    : merged;
}

/** A required field that has one value in each object, and a different one in each. */
function findTag(objects: ObjectShape[]): string | undefined {
  return Object.keys(objects[0]?.fields ?? {}).find((key) => {
    const tags = objects.flatMap(({ fields: { [key]: field } }) =>
      field?.required && field.shape.kind === "string" && field.shape.values?.length === 1 ? field.shape.values : [],
    );
    return new Set(tags).size === objects.length;
  });
}

function mergeObjects(objects: ObjectShape[], models: Models): ObjectShape {
  const fields: Record<string, Field> = {};
  for (const name of new Set(objects.flatMap((object) => Object.keys(object.fields)))) {
    const versions = objects.flatMap((object) => object.fields[name] ?? []);
    const droppedIn = versions.every((field) => field.droppedIn) && versions[0]?.droppedIn;
    fields[name] = {
      shape: unite(
        versions.map((field) => field.shape),
        models,
      ),
      required: versions.length === objects.length && versions.every((field) => field.required),
      ...(versions.every((field) => field.deprecated) && { deprecated: true }),
      ...(droppedIn && { droppedIn }),
    };
  }
  const others = objects.flatMap((object) => object.others ?? []);
  return { kind: "object", fields, ...(others.length === objects.length && { others: unite(others, models) }) };
}
