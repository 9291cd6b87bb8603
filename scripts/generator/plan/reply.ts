import type { CutSign } from "../../../src/client/contracts/operation.js";
import type { MethodFacts, MethodKind } from "../correction-types.js";
import { type Description, type Endpoint, jsonSchemaOf, SCHEMAS, successesOf } from "../description.js";
import type { Models } from "./models.js";
import { isBare, type ObjectShape, optionsOf, type Shape } from "./shape.js";
import type { ShapeReader } from "./shape-reader.js";
import { unite } from "./union.js";

/** What a method gives. */
export interface ReplyPlan {
  kind: MethodKind;
  /** The JSON body of a `call` or a `list`. */
  body?: Shape;
  /** One item of a `list`, and the field that holds them if they are wrapped. */
  item?: Shape;
  items?: string;
  starItem?: Shape;
  mayBeEmpty?: true;
  accepted?: MethodFacts["accepted"];
  cuts?: CutSign[];
}

export interface ReplyContext {
  description: Description;
  reader: ShapeReader;
  models: Models;
}

/** `typeName` starts the names of any models that the description leaves unnamed. */
export function planReply(endpoint: Endpoint, facts: MethodFacts, typeName: string, context: ReplyContext): ReplyPlan {
  const { description, reader, models } = context;
  const { verb, spec } = endpoint;
  const accepted = facts.accepted ?? (verb === "GET" && "202" in spec.responses ? "not-ready" : undefined);
  const successes = successesOf(description, spec).filter(([status]) => !(accepted && status === "202"));
  const schemas = successes.flatMap(([, payload]) => jsonSchemaOf(payload) ?? []);

  const hasContent = successes.some(([, { content }]) => content);
  const plainKind = facts.kind ?? (schemas.length === 0 ? kindWithoutJson(endpoint, hasContent) : undefined);
  if (plainKind === "check" || plainKind === "text" || plainKind === "download") return { kind: plainKind, accepted };
  // An operation that GitHub has shut down describes no success at all.
  if (successes.length === 0) return { kind: "call", body: { kind: "unknown" } };
  if (schemas.length === 0) return { kind: "call" };

  // GitHub sends `{}`, `null` or nothing where the description has an object without fields.
  const shapes = schemas.map((schema) => reader.read(schema, "reply"));
  const isBlank = (shape: Shape): boolean => isBare(models.resolve(shape));
  const mayBeEmpty = schemas.length < successes.length || shapes.some(isBlank);
  const body = unite(
    verb === "GET" && !shapes.every(isBlank) ? shapes.filter((shape) => !isBlank(shape)) : shapes,
    models,
  );

  const list =
    verb === "GET" && facts.kind !== "call" ? findList(endpoint, models.resolve(body), facts, context) : undefined;
  if (facts.kind === "list" && !list) throw new Error(`${spec.operationId} has no list at "${facts.items}"`);
  const array = list?.array ?? body;
  if (array.kind === "array") array.item = named(array.item, `${typeName}Item`, models);
  const result = isBlank(body) ? body : named(body, `${typeName}Result`, models);
  const cuts = [...(facts.cuts ?? []), ...truncationFlags(body, models).map((at): CutSign => ({ at, is: true }))];
  if (!list) return { kind: "call", body: result, accepted, cuts, ...(mayBeEmpty && { mayBeEmpty }) };
  return {
    kind: "list",
    cuts,
    // No signature shows a bare array, so its name would be an export for nothing.
    body: list.key ? result : list.array,
    item: list.array.item,
    ...(list.key && { items: list.key }),
    ...(facts.starItem && { starItem: reader.read({ $ref: SCHEMAS + facts.starItem }, "reply") }),
  };
}

/** The paths of the fields named `truncated` in a reply, or in the values of its maps. */
function truncationFlags(shape: Shape, models: Models): string[] {
  const objects = (of: Shape): ObjectShape[] => optionsOf(of, models).filter((option) => option.kind === "object");
  const isFlagged = (of: Shape | undefined): boolean =>
    of !== undefined && objects(of).some(({ fields }) => fields.truncated);
  const maps = objects(shape)
    .flatMap(({ fields }) => Object.entries(fields))
    .filter(([, field]) => objects(field.shape).some(({ others }) => isFlagged(others)));
  return [...(isFlagged(shape) ? ["truncated"] : []), ...maps.map(([name]) => `${name}.*.truncated`)];
}

function kindWithoutJson({ verb, spec }: Endpoint, hasContent: boolean): MethodKind {
  if (hasContent) return "text";
  if (verb !== "GET") return "call";
  if ("204" in spec.responses) return "check";
  return "302" in spec.responses ? "download" : "call";
}

/** The array that a GET lists: its whole reply, or the one array in an envelope. */
function findList(
  { spec }: Endpoint,
  body: Shape,
  facts: MethodFacts,
  { models }: ReplyContext,
): { array: Extract<Shape, { kind: "array" }>; key?: string } | undefined {
  if (body.kind === "array") return { array: body };
  if (body.kind !== "object") return undefined;
  const arrays = Object.entries(body.fields).flatMap(([key, field]) => {
    const array = models.resolve(field.shape);
    return array.kind === "array" ? [{ key, array }] : [];
  });
  if (facts.items) return arrays.find(({ key }) => key === facts.items);
  const isPaged = /per[-_]page/.test(JSON.stringify(spec.parameters ?? []));
  const isList = isPaged || "total_count" in body.fields || spec.summary.startsWith("List ");
  return isList && arrays.length === 1 ? arrays[0] : undefined;
}

function named(shape: Shape, name: string, models: Models): Shape {
  return shape.kind === "object" || shape.kind === "tagged" || shape.kind === "either"
    ? models.define(name, shape)
    : shape;
}
