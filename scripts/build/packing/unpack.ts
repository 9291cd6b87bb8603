// This file goes into the bundles. It turns packed text back into what the generated source says,
// each schema and table when it is first used. The other files of this folder describe the text.
import { once } from "../../../src/models/once.js";
import * as s from "../../../src/models/shapes.js";

/** A model, or a builder of shapes.ts that has no sign of its own. */
type Builder = (...args: unknown[]) => s.Schema;

type Table = Record<string, object>;
type PackedTable = (() => Table) & { rows: string };

/** The connection's methods, by the digit that stands for each. */
export const KINDS = ["call", "list", "check", "text", "download"];

export const VERBS = ["GET", "POST", "PUT", "PATCH", "DELETE"];

export const PREFIXES = "~^*$+ ']";

/** The words that have a code, with commas between them. The build puts the string in this name's place. */
declare const PACKED_WORDS: string;
const packedWords = /* @__PURE__ */ once(() => PACKED_WORDS.split(","));

export function expand(text: string, words: string[] = packedWords()): string {
  let last = "";
  return text.replace(/`(.)|([A-Z])|([~^*$+ '\]])(.)|[^A-Z`~^*$+ '\]]+/g, (whole, escaped, letter, prefix, digit) => {
    const index = letter ? letter.charCodeAt(0) - 65 : 26 + 36 * PREFIXES.indexOf(prefix) + Number.parseInt(digit, 36);
    last = letter || prefix ? (/[a-z]$/.test(last) ? "_" : "") + words[index] : (escaped ?? whole);
    return last;
  });
}

const SIGN = /([,?!#&[{}<>@()=])/;

export function unpackModel(text: string, ...builders: Builder[]): s.Model {
  return once(() => buildSchema(expand(text), builders));
}

function buildSchema(text: string, builders: Builder[]): s.Schema {
  // Names are at the even places, each with its sign after it.
  const tokens = text.split(SIGN);
  let at = 0;
  let used = 0;
  const name = (): string => decodeURIComponent(tokens[at] as string);
  const nextSign = (): string | undefined => {
    at += 2;
    return tokens[at - 1];
  };
  /** Reads items that have commas between them, and the sign that ends them. */
  const list = <T>(item: () => T): T[] => {
    const items = [];
    do items.push(item());
    while (nextSign() === ",");
    return items;
  };
  const fields = (): Record<string, s.Schema> => {
    let isOptional = false;
    const field = () => {
      const key = name();
      if (tokens[at + 1] === "?") {
        isOptional = !isOptional;
        at += 2;
      }
      return [key, isOptional ? s.optional(schema()) : schema()];
    };
    return Object.fromEntries(list(field));
  };
  const argument = (): unknown => {
    if (tokens[at + 1] !== "=") return name() || schema();
    at += 2;
    return fields();
  };
  const schema = (): s.Schema => {
    switch (nextSign()) {
      case "!":
        return s.nullable(schema());
      case "[":
        return s.array(schema());
      case "#":
        return s.number();
      case "&":
        return s.boolean();
      case "{":
        return s.object(fields());
      case "<":
        return s.known(...list(name));
      case "@":
        return (builders[used++] as Builder)();
      case "(":
        return (builders[used++] as Builder)(...list(argument));
      default:
        at -= 2;
        return s.string();
    }
  };
  return schema();
}

function nameIn(row: string): string {
  return row.slice(0, row.indexOf("|"));
}

export function unpackOperations(category: string, rows: string, ...builders: Builder[]): PackedTable {
  const table = once(() => {
    let used = 0;
    const modelOf = (text: string) => {
      const own = builders.slice(used, used + text.split(/[@(]/).length - 1);
      used += own.length;
      return text === "@" ? own[0] : once(() => buildSchema(text, own));
    };
    let path: string[] = [];
    const entries = rows.split(";").map((row) => {
      const name = nameIn(row);
      const [, route = "", query, body, reply, json] = expand(row.slice(name.length)).split("|");
      path = [...path.slice(0, Number(route[1])), ...(route[2] ? route.slice(2).split("/") : [])];
      const operation = {
        id: `${category}/${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`,
        route: `${VERBS[Number(route[0])]} /${path.join("/").replace(/\{\+?[\w-]+/g, "$&}")}`,
        ...(query && { query: query.split(",") }),
        ...(body && { body: body.split(",") }),
        ...(reply && { reply: modelOf(reply) }),
        ...(json && JSON.parse(`{${json}}`, (_, value) => (value?.model ? modelOf(value.model) : value))),
      };
      return [name, operation];
    });
    return Object.fromEntries(entries);
  });
  return Object.assign(table, { rows });
}

/** Gives a class the methods that `class` syntax would: named, writable, configurable and not enumerable. */
export function withMethods<Class extends { prototype: object }>(
  Class: Class,
  table: PackedTable,
  kinds: string,
): Class {
  const prototype: { a?: 0; b?: 0 } = Object.assign(Class.prototype, { a: 0 as const, b: 0 as const });
  // After a deletion, V8 keeps an object as a hash table. Until then it copies its layout for each
  // property that is added, which takes 15 ms for all the methods.
  delete prototype.a;
  delete prototype.b;
  table.rows.split(";").forEach((row, index) => {
    const name = nameIn(row);
    const kind = KINDS[Number(kinds[index])];
    if (kind === undefined) return;
    const value = {
      __proto__: null,
      [name](this: { connection: Record<string, Builder> }, params: unknown, options: unknown) {
        return (this.connection[kind] as Builder)(table()[name], params, options);
      },
    }[name];
    Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
  });
  return Class;
}
