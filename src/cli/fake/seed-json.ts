import { parseJson } from "../../support/json.js";
import { messageOf } from "../exit.js";

/** Parses JSON that a person wrote, and names the line of a mistake. */
export function parseSeedJson(text: string): unknown {
  let value: unknown;
  try {
    value = parseJson(text);
  } catch (error) {
    const problem = messageOf(error).replace(
      / in JSON at position (\d+).*/s,
      (_, at) => ` in line ${lineAt(text, +at)}`,
    );
    throw new Error(`This is not valid JSON, which has no comments or trailing commas: ${problem}`);
  }
  checkNoNameRepeats(text);
  return value;
}

/** Of two `addIssue` in one object, `JSON.parse` would keep the second and say nothing. `text` must be valid JSON. */
function checkNoNameRepeats(text: string): void {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: name, 2: colon, index } of text.matchAll(/[{}]|("[^"\\]*(?:\\.[^"\\]*)*")\s*(:)?/g)) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (name && colon) {
      if (open.at(-1)?.has(name))
        throw new Error(`${name} in line ${lineAt(text, index)} is given twice in one object.`);
      open.at(-1)?.add(name);
    }
  }
}

function lineAt(text: string, position: number): number {
  return text.slice(0, position).split(/\r\n?|\n/).length;
}
