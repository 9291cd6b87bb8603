import type { Format } from "../../../src/client/contracts/operation.js";
import type { MethodFacts, ParameterCorrection } from "../correction-types.js";
import {
  type Description,
  type Endpoint,
  follow,
  type JsonSchema,
  jsonSchemaOf,
  type Parameter,
} from "../description.js";
import type { Models } from "./models.js";
import { type Field, optionsOf, type Shape } from "./shape.js";
import type { ShapeReader } from "./shape-reader.js";

type Fields = Record<string, Field>;

/** What a method takes, and where each parameter goes. */
export interface RequestPlan {
  route: string;
  /** Whether `owner` and `repo` name a repository in the path. They are then not in `fields`. */
  takesRepository: boolean;
  fields: Fields;
  /** The forms of a body that has several; a call gives one of them beside `fields`. */
  alternatives: Fields[];
  query: string[];
  unlisted: string[];
  formats: Record<string, Format>;
  body: string[] | undefined;
  renamed: Record<string, string>;
  data: "json" | "text" | "upload" | undefined;
  maxPerPage: number | undefined;
}

export interface RequestContext {
  description: Description;
  reader: ShapeReader;
  models: Models;
  /** The corrections of one of an operation's parameters. */
  factsOf(operationId: string, name: string): ParameterCorrection["set"];
}

export function planRequest({ verb, path, spec }: Endpoint, facts: MethodFacts, context: RequestContext): RequestPlan {
  const plan: RequestPlan = {
    route: `${verb} ${path}`,
    takesRepository: path.includes("/{owner}/{repo}"),
    fields: {},
    alternatives: [],
    query: [],
    unlisted: Object.keys(facts.unlisted ?? {}),
    formats: {},
    body: undefined,
    renamed: {},
    data: undefined,
    maxPerPage: undefined,
  };
  const parameters = (spec.parameters ?? []).map((parameter) => follow<Parameter>(context.description, parameter));
  for (const parameter of parameters)
    addParameter(plan, parameter, context.factsOf(spec.operationId, parameter.name), context.reader);
  if (spec.requestBody)
    addBody(
      plan,
      spec.requestBody,
      parameters.map(({ name }) => name),
      context,
    );
  for (const [name, schema] of Object.entries(facts.unlisted ?? {})) {
    if (plan.fields[name]) throw new Error(`The description has the parameter ${name} by now`);
    plan.fields[name] = { shape: context.reader.read(schema, "request"), required: false };
  }
  for (const form of [plan.fields, ...plan.alternatives]) {
    Object.assign(
      plan.formats,
      formatsIn(form, (name) => context.factsOf(spec.operationId, name).format),
    );
  }
  return plan;
}

/** The formats of the text in `fields` and in the objects among them, by path. */
function formatsIn(
  fields: Fields,
  corrected: (path: string) => Format | undefined,
  prefix = "",
): Record<string, Format> {
  const formats: Record<string, Format> = {};
  for (const [name, { shape }] of Object.entries(fields)) {
    for (const option of optionsOf(shape)) {
      if (option.kind === "object") Object.assign(formats, formatsIn(option.fields, corrected, `${prefix}${name}.`));
      const format = option.kind === "string" && (corrected(prefix + name) ?? option.time);
      if (format) formats[prefix + name] = format;
    }
  }
  return formats;
}

function addParameter(
  plan: RequestPlan,
  parameter: Parameter,
  facts: ParameterCorrection["set"],
  reader: ShapeReader,
): void {
  const { name, description = "" } = parameter;
  if (parameter.in === "header") throw new Error(`${plan.route} takes the header ${name}, which methods cannot yet`);
  if (parameter.in === "path" && plan.takesRepository && (name === "owner" || name === "repo")) return;

  const described = { ...parameter.schema, description, ...(facts.big && { format: "bigint" }) };
  const isList = parameter.in === "query" && described.type === "string" && /comma[- ]separated/i.test(description);
  if (isList) Object.assign(described, { suggested: valuesNamedIn(description) });
  const also = [...(isList ? [{ type: "array", items: described }] : []), ...(facts.also ?? [])];
  const isPageSize = name === "per_page";
  plan.fields[name] = {
    shape: reader.read(also.length > 0 ? { anyOf: [described, ...also] } : described, "request"),
    required: parameter.required === true,
    ...(parameter.deprecated && { deprecated: true }),
    // A list asks for the client's page size, whatever GitHub's default is.
    ...(!isPageSize && parameter.schema.default !== undefined && { default: parameter.schema.default }),
  };
  if (parameter.in === "query") plan.query.push(facts.repeated ? `${name}[]` : name);
  if (parameter["x-multi-segment"] || facts.multiSegment) plan.route = plan.route.replace(`{${name}}`, `{+${name}}`);
  const largest = isPageSize ? Number(/\(max (\d+)\)/.exec(description)?.[1] ?? 100) : 100;
  if (largest !== 100) plan.maxPerPage = largest;
}

/** The description has no enum for a comma-separated list, but its text may name the values. */
function valuesNamedIn(text: string): string[] | undefined {
  const [, list] = /(?:Can be|combination of|Valid \w+ are):? ((?:`[\w-]+`,? (?:and |or )?)+`[\w-]+`)/.exec(text) ?? [];
  return list?.match(/(?<=`)[\w-]+(?=`)/g) ?? undefined;
}

function addBody(
  plan: RequestPlan,
  payload: NonNullable<Endpoint["spec"]["requestBody"]>,
  taken: string[],
  { description, reader, models }: RequestContext,
): void {
  const named = jsonSchemaOf(payload);
  if (named === undefined) {
    plan.data = payload.content?.["text/plain"] ? "text" : "upload";
    plan.fields.data = { shape: { kind: "string" }, required: true };
    return;
  }
  // The body's fields become parameters, so a named body is read in place and needs no model.
  const schema = follow<JsonSchema>(description, named);
  const shape = reader.read(schema, "request");
  const forms = formsOf(shape, models);
  if (forms.every((form) => Object.keys(form).length === 0) && schema.additionalProperties) {
    plan.data = "json";
    plan.fields.data = { shape, required: true };
    return;
  }

  const flatten = (form: Fields): Fields =>
    Object.fromEntries(
      Object.entries(form).map(([name, field]) => {
        if (taken.includes(name)) plan.renamed[`new_${name}`] = name;
        return [
          taken.includes(name) ? `new_${name}` : name,
          { ...field, required: field.required && payload.required === true },
        ];
      }),
    );
  const flattened = forms.map(flatten);
  plan.body = [...new Set(flattened.flatMap(Object.keys))];
  if (flattened.length === 1) Object.assign(plan.fields, flattened[0]);
  else plan.alternatives = flattened;
}

/** The fields of each object that a body may be. */
function formsOf(shape: Shape, models: Models): Fields[] {
  const inner = models.resolve(shape);
  if (inner.kind === "object") return [inner.fields];
  if (inner.kind === "either" || inner.kind === "tagged")
    return inner.options.flatMap((option) => formsOf(option, models));
  throw new Error(`A request body is a bare ${inner.kind}, which flat parameters cannot express`);
}
