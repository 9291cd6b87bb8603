// A JSON Schema, reduced to what a type and a zod schema can both say. Both are written from one
// shape, which is what keeps the types true at run time.

export type Shape = (
  | { kind: "unknown" }
  | { kind: "boolean" }
  | { kind: "number"; big?: true }
  | StringShape
  | { kind: "array"; item: Shape }
  | ObjectShape
  /** A named model. */
  | { kind: "model"; name: string }
  /** Objects told apart by the value of the field `key`. */
  | { kind: "tagged"; key: string; options: Shape[] }
  /** In a reply, each option is of a different JSON type. */
  | { kind: "either"; options: Shape[] }
) & { nullable?: boolean };

interface StringShape {
  kind: "string";
  values?: string[];
  /** Values that the type names, though any string will do. */
  suggested?: string[];
  /** Whether a request's enum also takes the open enum of a reply. */
  takesReplies?: true;
  isTag?: true;
  /** Whether a request takes a time here, or a day. */
  time?: "time" | "day";
}

export interface ObjectShape {
  kind: "object";
  fields: Record<string, Field>;
  /** The shape of the fields that are not named. */
  others?: Shape;
  /** The model that most of `fields` come from, with those that are added to it and those that are changed. */
  extends?: { model: string; added: string[]; changed: string[] };
}

export interface Field {
  shape: Shape;
  required: boolean;
  deprecated?: boolean;
  droppedIn?: string;
  default?: unknown;
  /** What the field is, more exactly, for each value of the `type` beside it. Only the types use this. */
  byType?: Record<string, Shape>;
}

export function withNull(shape: Shape, nullable: boolean | undefined): Shape {
  return nullable && shape.kind !== "unknown" ? { ...shape, nullable: true } : shape;
}

export function withoutNull({ nullable: _, ...shape }: Shape): Shape {
  return shape;
}

/** Whether it is an object of which nothing more is known. */
export function isBare(shape: Shape): boolean {
  return shape.kind === "object" && Object.keys(shape.fields).length === 0 && !shape.others;
}

/** The shapes directly inside `shape`. */
function partsOf(shape: Shape): Shape[] {
  if (shape.kind === "array") return [shape.item];
  if (shape.kind === "tagged" || shape.kind === "either") return shape.options;
  if (shape.kind !== "object") return [];
  const parts = Object.values(ownFields(shape)).map((field) => field.shape);
  if (shape.others) parts.push(shape.others);
  if (shape.extends) parts.push({ kind: "model", name: shape.extends.model });
  return parts;
}

/** The fields that an object has to spell out, since they are not as in the model that it extends. */
export function ownFields({ fields, extends: base }: ObjectShape): Record<string, Field> {
  if (base === undefined) return fields;
  return Object.fromEntries([...base.changed, ...base.added].map((name) => [name, fields[name] as Field]));
}

/** The models that `shape` names, without looking inside them. */
export function modelsIn(shape: Shape): string[] {
  return shape.kind === "model" ? [shape.name] : partsOf(shape).flatMap(modelsIn);
}

export function distinct(shapes: Shape[]): Shape[] {
  return [...new Map(shapes.map((shape) => [JSON.stringify(shape), shape])).values()];
}

/** What a value of `shape`, or an item of it, may be. Given `models`, it looks inside the named ones too. */
export function optionsOf(shape: Shape, models?: { resolve(shape: Shape): Shape }): Shape[] {
  const inner = models?.resolve(shape) ?? shape;
  if (inner.kind === "array") return optionsOf(inner.item, models);
  return "options" in inner ? inner.options.flatMap((option) => optionsOf(option, models)) : [inner];
}
