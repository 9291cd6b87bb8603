import { groupBy, kebabCase } from "../names.js";
import type { Method } from "../plan/methods.js";
import type { Models } from "../plan/models.js";
import { optionsOf, type Shape } from "../plan/shape.js";
import { type Files, file } from "./source.js";

const ROOT = "src/resources/generated/catalog";

/** Every generated method as plain data, for the entry points that work with methods by name. */
export function emitCatalog(methods: Method[], models: Models): Files {
  const files: Files = new Map();
  const typeImport = 'import type { CatalogEntry } from "../../catalog-entry.js";';
  const resources = groupBy(methods, ({ resource }) => resource);
  for (const [resource, own] of resources) {
    const entries = own.map((method) => `${method.name}: {\n${JSON.stringify(entryOf(method, models)).slice(1)}`);
    files.set(
      `${ROOT}/${kebabCase(resource)}.ts`,
      file(typeImport, `export const ${resource}: Record<string, CatalogEntry> = {\n${entries}\n};`),
    );
  }
  const names = resources.map(([resource]) => resource);
  const imports = names.map((name) => `import { ${name} } from "./${kebabCase(name)}.js";`);
  const catalog = `/** By resource, then by method. */\nexport const catalog: Record<string, Record<string, CatalogEntry>> = { ${names} };`;
  files.set(`${ROOT}/index.ts`, file([typeImport, ...imports].join("\n"), catalog));
  return files;
}

function entryOf({ endpoint, facts, isExtra, request, reply }: Method, models: Models): object {
  const types = new Map<string, string[]>(
    request.takesRepository
      ? [
          ["owner", ["string"]],
          ["repo", ["string", "number"]],
        ]
      : [],
  );
  const values: Record<string, string[]> = {};
  for (const [name, { shape }] of [request.fields, ...request.alternatives].flatMap((form) => Object.entries(form))) {
    types.set(name, [...(types.get(name) ?? []), ...jsonTypes(shape, models)]);
    addValues(values, name, shape, models);
  }
  const required = Object.keys(request.fields).filter((name) => request.fields[name]?.required);
  return {
    id: endpoint.spec.operationId,
    route: request.route,
    kind: reply.kind,
    extra: isExtra || undefined,
    accept: facts.accept,
    items: reply.items,
    params: Object.fromEntries([...types].map(([name, all]) => [name, [...new Set(all)].join("|")])),
    values: Object.keys(values).length > 0 ? values : undefined,
    required: [...(request.takesRepository ? ["repo"] : []), ...required],
  };
}

/** Notes the values of a parameter's enum, and of those among its fields. */
function addValues(values: Record<string, string[]>, path: string, shape: Shape, models: Models): void {
  for (const option of optionsOf(shape, models)) {
    const own = option.kind === "string" && (option.values ?? option.suggested);
    if (own) values[path] = [...new Set([...(values[path] ?? []), ...own])];
    // Deeper fields are given as JSON, and would bury the rest.
    if (option.kind !== "object" || path.includes("[")) continue;
    for (const [name, field] of Object.entries(option.fields))
      addValues(values, `${path}[${name}]`, field.shape, models);
  }
}

function jsonTypes(shape: Shape, models: Models): string[] {
  const inner = models.resolve(shape);
  let types: string[] = [inner.kind === "tagged" ? "object" : inner.kind];
  if (inner.kind === "either") types = inner.options.flatMap((option) => jsonTypes(option, models));
  if (inner.kind === "array") types = jsonTypes(inner.item, models).map((type) => `${type}[]`);
  return shape.nullable ? [...types, "null"] : types;
}
