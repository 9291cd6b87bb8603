// Turns the text of one argument into the JSON type that its parameter takes.
import { parseJson } from "../../support/json.js";
import { isRecord } from "../../support/values.js";
import { messageOf, usageError } from "../exit.js";

const DESCRIPTIONS: Record<string, string> = { number: "a number", boolean: "true or false", object: "a JSON object" };

/** A quote or a brace after the bracket, or a comma in a list that ends with the text. `[wip]` and `[ui] a, b` are names. */
const BROKEN_LIST = /^\[(\s*["'“‘{\\]|[^\]]*,[^\]]*$|.*,.*\],?$)/s;
const BROKEN_OBJECT = /^\{(\s*["'“‘\\]|.*:)/s;

/** `types` are JSON types, such as `string` and `number[]`. For a list, the text is the JSON array or one item. */
export function typedValue(name: string, text: string, types: readonly string[]): unknown {
  const json = tryJson(text);
  const items = itemTypes(types);
  if (Array.isArray(json) && items.length > 0) return json;
  if (fits(json, text, types)) return json;
  if (json === undefined) checkIsNoBrokenJson(name, text, types);
  if (types.includes("string")) return items.includes("string") ? oneItem(name, text) : text;
  if (items.length > 0) return [typedItem(name, text, types)];
  const expected = types.map((type) => DESCRIPTIONS[type] ?? type).join(" or ");
  throw usageError(`"${name}" must be ${expected}, but is ${text === "" ? "empty" : `"${text.slice(0, 80)}"`}.`);
}

/** One item of a list of these types. */
export function typedItem(name: string, text: string, types: readonly string[]): unknown {
  const value = typedValue(name, text, itemTypes(types));
  return typeof value === "string" && types.includes("string[]") ? oneItem(name, value) : value;
}

/** Without the line end that a file leaves. Several lines would become one label that replaces all the others. */
function oneItem(name: string, text: string): string {
  if (!/[\r\n]/.test(text.trim())) return text.replace(/^[\r\n]+|[\r\n]+$/g, "");
  throw usageError(
    `"${name}" is a list, and one item has several lines. Write ${name}=a ${name}=b, or a JSON array such as ["a","b"], which a file may hold too.`,
  );
}

export function itemTypes(types: readonly string[]): string[] {
  return types.filter((type) => type.endsWith("[]")).map((type) => type.slice(0, -2));
}

export function jsonValue(name: string, text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    throw usageError(`"${name}" is not valid JSON: ${messageOf(error)}`);
  }
}

/** Taken as text, a list with a slip in it would become one label that replaces all the others. */
function checkIsNoBrokenJson(name: string, text: string, types: readonly string[]): void {
  const isList = itemTypes(types).length > 0 && BROKEN_LIST.test(text.trim());
  if (!isList && !(types.includes("object") && BROKEN_OBJECT.test(text.trim()))) return;
  const advice = isList
    ? `Write ${name}='["a","b"]', or ${name}=a ${name}=b. For one item with this text, write ${name}[]=TEXT.`
    : `Quote each name and string, and leave out a last comma. To send it as text, write ${name}:='"TEXT"'.`;
  throw usageError(`"${name}" looks like a JSON ${isList ? "list" : "object"}, but is not valid JSON. ${advice}`);
}

function fits(json: unknown, text: string, types: readonly string[]): boolean {
  const allowsText = types.includes("string");
  // Where any words will do, "null" is a word. Beside a number, as in a milestone, it is not.
  if (json === null) return types.includes("null") && (!allowsText || types.includes("number"));
  // "1.10" and "1e3" are names, where a name is allowed.
  if (typeof json === "number" || typeof json === "bigint") {
    return types.includes("number") && (!allowsText || /^\d+$/.test(text));
  }
  return typeof json === "boolean" ? types.includes("boolean") : isRecord(json) && types.includes("object");
}

function tryJson(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
