// The description is of API version 2022-11-28, and carries later versions as patches. One set of
// models serves them all: what a later version drops becomes optional and deprecated, and what it
// adds or swaps is allowed beside the old.
import { isRecord } from "../../../src/support/values.js";
import { type Description, forEachNode, type JsonSchema } from "../description.js";
import { groupBy } from "../names.js";

type Node = Record<string, unknown>;
type PatchStep = { op: string; path: string; value?: unknown };

const CHANGES = "x-github-breaking-changes";

export function coverLaterVersions(description: Description): void {
  const { paths, components } = description;
  forEachNode({ paths, schemas: components.schemas }, (node) => {
    const changes = node[CHANGES] as { version: string; patch: Node | PatchStep[] }[] | undefined;
    if (changes === undefined) return;
    delete node[CHANGES];
    const later = structuredClone(node);
    for (const [version, own] of groupBy(changes, (change) => change.version)) {
      for (const { patch } of own) {
        if (Array.isArray(patch)) for (const step of patch) applyStep(later, step);
        else applyMergePatch(later, patch);
      }
      widen(node, later, version);
    }
  });
}

/** Changes `now` so that it also allows whatever `later` does. */
function widen(now: Node, later: Node, version: string): void {
  const schema: JsonSchema = now;
  const next: JsonSchema = later;
  if (schema.$ref !== next.$ref) {
    const before = { ...now };
    for (const key of Object.keys(now)) delete now[key];
    schema.anyOf = [before, next];
    return;
  }
  if (schema.enum && next.enum) schema.enum = [...new Set([...schema.enum, ...next.enum])];
  if (Array.isArray(schema.required)) {
    schema.required = schema.required.filter((name) => next.required?.includes(name) && next.properties?.[name]);
  }
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    if (next.properties?.[name] === undefined) field.droppedIn ??= version;
  }
  for (const [key, child] of Object.entries(later)) {
    const own = now[key];
    if (own === undefined && key !== "required") now[key] = child;
    else if (isRecord(own) && isRecord(child) && key !== "examples") widen(own, child, version);
  }
}

/** RFC 7386. */
function applyMergePatch(target: Node, patch: Node): void {
  for (const [key, value] of Object.entries(patch)) {
    const own = target[key];
    if (value === null) delete target[key];
    else if (isRecord(value) && isRecord(own)) applyMergePatch(own, value);
    else target[key] = value;
  }
}

/** The part of RFC 6902 that the description uses. */
function applyStep(root: Node, { op, path, value }: PatchStep): void {
  const keys = path
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const last = keys.pop() as string;
  const parent = keys.reduce((node, key) => node[key] as Node, root);
  if (op === "remove" && Array.isArray(parent)) parent.splice(Number(last), 1);
  else if (op === "remove") delete parent[last];
  else if (op === "replace" || (op === "add" && !Array.isArray(parent))) parent[last] = value;
  else throw new Error(`The patch step "${op}" at ${path} is of a kind that the generator does not know`);
}
