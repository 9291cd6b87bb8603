// Turns `name=value` arguments into a method's parameters.
import { nearest } from "../../support/nearest.js";
import { isRecord } from "../../support/values.js";
import { usageError } from "../exit.js";
import { readBytes, readText } from "../input.js";
import { fullName, type Method, suggest } from "./methods.js";
import { itemTypes, jsonValue, typedItem, typedValue } from "./values.js";

export type Params = Record<string, unknown>;

export interface Assignment {
  name: string;
  /** What stands in brackets after the name. An empty key adds an item to a list. */
  keys: string[];
  operator: "=" | ":=" | "@=";
  text: string;
}

const ASSIGNMENT = /^([\w.-]+)((?:\[[^\]]*\])*)([:@]?=)(.*)$/s;

export function parseAssignments(args: readonly string[]): Assignment[] {
  const assignments = args.map((argument) => {
    const [, name, brackets = "", operator, text] = ASSIGNMENT.exec(argument) ?? [];
    if (name === undefined) throw usageError(`Expected name=value, but got "${argument}".`);
    return { name, keys: brackets ? brackets.slice(1, -1).split("][") : [], operator, text } as Assignment;
  });
  checkOneStdin(assignments);
  return assignments;
}

/** `input` is a flag's file, beside those of the assignments. */
export function checkOneStdin(assignments: readonly Assignment[], input?: string): void {
  const files = [input, ...assignments.map(({ operator, text }) => operator === "@=" && text)];
  if (files.filter((file) => file === "-").length > 1) throw usageError("Only one value can come from stdin.");
}

export async function buildParams(method: Method, assignments: readonly Assignment[]): Promise<Params> {
  const params: Params = Object.create(null);
  for (const assignment of assignments) {
    const { name, keys } = assignment;
    const types = typesOf(method, name);
    if (isUpload(method, assignment)) {
      // Given a path, the SDK streams the file.
      Object.assign(params, assignment.text === "-" ? { data: await readBytes("-") } : { path: assignment.text });
      continue;
    }
    const isList = itemTypes(types).length > 0;
    if (keys.length > 0 && !(keys[0] === "" ? isList : types.includes("object"))) {
      throw usageError(`"${name}" is ${method.params[name]}, so it has no [${keys[0]}].`);
    }
    const value = isCommitted(method, assignment)
      ? await readBytes(assignment.text)
      : await readValue(assignment, types);
    if (isList && keys.length === 0 && name in params) params[name] = [params[name], value].flat();
    else params[name] = place(params[name], keys, value, name);
  }
  // Digits alone are a repository's id; beside an owner, they are its name.
  if (!("owner" in params) && typeof params.repo === "string" && /^\d+$/.test(params.repo)) {
    params.repo = Number(params.repo);
  }
  return params;
}

function isUpload(method: Method, { name, operator }: Assignment): boolean {
  return fullName(method) === "releases.uploadAsset" && name === "data" && operator === "@=";
}

/** A file that is committed keeps its bytes, whatever its encoding. */
function isCommitted(method: Method, { name, keys, operator }: Assignment): boolean {
  const where = `${fullName(method)} ${name}${"[]".repeat(keys.length)}`;
  return operator === "@=" && ["repos.writeFile content", "repos.commitFiles files[]"].includes(where);
}

function typesOf(method: Method, name: string): string[] {
  if (!Object.hasOwn(method.params, name)) {
    const hint = suggest(nearest(name, Object.keys(method.params)), `api ${fullName(method)} --help`);
    throw usageError(`${fullName(method)} has no parameter "${name}". ${hint}`);
  }
  const types = (method.params[name] as string).split("|");
  // GitHub takes a number for these, but "123" is a fine title, and a fine name.
  return name === "title" || name === "repo" ? types.filter((type) => type !== "number") : types;
}

async function readValue({ name, keys, operator, text }: Assignment, types: string[]): Promise<unknown> {
  if (operator === ":=") return jsonValue(name, text);
  const given = operator === "@=" ? await readText(text) : text;
  if (keys.length === 0) return typedValue(name, given, types);
  // The types inside an object are not known here, so its fields are text unless they are given as JSON.
  return keys[0] === "" ? typedItem(name, given, types) : given;
}

/** `current` with `value` put where `keys` lead. */
export function place(current: unknown, keys: readonly string[], value: unknown, path: string): unknown {
  const [key, ...rest] = keys;
  if (key === "" && rest.length > 0) throw usageError(`Give each item of "${path}" as a JSON object.`);
  const isFree = current === undefined;
  if (key === undefined && isFree) return value;
  if (key === "" && (isFree || Array.isArray(current))) return [...(current ?? []), value];
  if (key && (isFree || isRecord(current))) {
    // Without a prototype, a key such as `__proto__` is a key like any other.
    const fields: Params = Object.assign(Object.create(null), current);
    fields[key] = place(fields[key], rest, value, `${path}[${key}]`);
    return fields;
  }
  throw usageError(`"${path}" is given twice.`);
}
