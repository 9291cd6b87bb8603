import { declareSchema, declareType, schemaModules, type Topics, typeModules } from "../emit/models.js";
import { modelFunction } from "../emit/schemas.js";
import { type Files, file, importsFor } from "../emit/source.js";
import { typeOf } from "../emit/types.js";
import { compareNames } from "../names.js";
import type { Models } from "../plan/models.js";
import { modelsIn, type Shape } from "../plan/shape.js";

const ROOT = "src/webhooks/generated";

interface Event {
  name: string;
  /** A reference to the payload's model. */
  shape: Shape;
}

export function emitWebhooks(events: Event[], models: Models, topics: Topics): Files {
  const sorted = events.toSorted((a, b) => compareNames(a.name, b.name));
  const reached = new Set(sorted.flatMap(({ shape }) => modelsIn(shape)));
  for (const name of reached) if (!topics.has(name)) for (const inner of modelsIn(models.get(name))) reached.add(inner);
  const own = [...reached].filter((name) => !topics.has(name)).sort(compareNames);
  // Payloads go in one file, and the things inside them in another.
  const things = own.filter((name) => name.startsWith("Webhook"));
  const payloads = own.filter((name) => !things.includes(name));

  const restTypes = typeModules(topics, "../../models");
  const typesFile = (code: string, more: [string, string][]): string =>
    file(importsFor(code, [...restTypes, ...more], "import type"), code);
  const declare = (names: string[]): string[] => names.map((name) => declareType(name, models));
  const schemas = own.map((name) => declareSchema(name, models)).join("\n\n");
  const table = eventTable(sorted, models);
  const tableImports = [
    'import type { Model } from "../../models/shapes.js";',
    importsFor(
      table,
      payloads.map((name) => [modelFunction(name), "./schemas/events.js"]),
      "import",
    ),
  ];
  const imports = [
    'import * as s from "../../../models/shapes.js";',
    importsFor(schemas, schemaModules(topics, "../../../models/generated/schemas"), "import"),
  ];
  return new Map([
    [`${ROOT}/models.ts`, typesFile(declare(things).join("\n\n"), [])],
    [
      `${ROOT}/payloads.ts`,
      typesFile(
        [...typeTables(sorted, models), ...declare(payloads)].join("\n\n"),
        things.map((name) => [name, "./models.js"]),
      ),
    ],
    [`${ROOT}/schemas/events.ts`, file(imports.join("\n"), schemas)],
    [`${ROOT}/events.ts`, file(tableImports.join("\n"), table)],
  ]);
}

/** Each action of an event, with its payload's shape. */
function actionsOf({ shape }: Event, models: Models): [string, Shape][] {
  const whole = models.resolve(shape);
  return (whole.kind === "tagged" ? whole.options : [shape]).flatMap((option) => {
    const payload = models.resolve(option);
    const action = payload.kind === "object" ? payload.fields.action?.shape : undefined;
    return (action?.kind === "string" ? (action.values ?? []) : []).map((value): [string, Shape] => [value, option]);
  });
}

function typeTables(events: Event[], models: Models): string[] {
  const row = (key: string, shape: Shape): string => `${JSON.stringify(key)}: ${typeOf(shape, "reply")};\n`;
  const byEvent = events.map(({ name, shape }) => row(name, shape));
  const byAction = events.flatMap((event) =>
    actionsOf(event, models).map(([action, shape]) => row(`${event.name}.${action}`, shape)),
  );
  return [
    `export interface PayloadsByEvent {\n${byEvent.join("")}}`,
    `export interface PayloadsByAction {\n${byAction.join("")}}`,
  ];
}

function eventTable(events: Event[], models: Models): string {
  const rows = events.map((event) => {
    const actions = actionsOf(event, models).map(([action]) => action);
    return `${event.name}: { model: ${modelsIn(event.shape).map(modelFunction)}, actions: ${JSON.stringify(actions)} },\n`;
  });
  return `export const EVENTS: Record<string, { model: Model; actions: string[] }> = {\n${rows.join("")}};`;
}
