import type { GraphQLScalarType } from "graphql";

export type Library = typeof import("./graphql-library.js");

const isTime = (text: string): boolean => /^\d{4}-\d\d-\d\d/.test(text) && !Number.isNaN(Date.parse(text));

/** What GitHub takes as input for its own scalars, which the published schema does not say. */
const SCALARS: Record<string, (text: string) => boolean> = {
  Base64String: (text) => /^[\w+/\s-]*=?=?\s*$/.test(text) && text.replace(/[\s=]/g, "").length % 4 !== 1,
  DateTime: isTime,
  GitObjectID: (text) => /^[\da-f]{40}$/i.test(text),
  GitRefname: (text) => text !== "",
  GitTimestamp: isTime,
  URI: () => true,
};

let loading: Promise<Library> | undefined;

export function loadLibrary(): Promise<Library> {
  loading ??= import("./graphql-library.js").then((library) => {
    for (const [name, isValid] of Object.entries(SCALARS)) {
      const scalar = library.schema.getType(name) as GraphQLScalarType;
      scalar.parseValue = (value) => {
        if (typeof value === "string" && isValid(value)) return value;
        throw new TypeError(`Could not coerce value ${JSON.stringify(value)} to ${name}`);
      };
      scalar.parseLiteral = (node) => scalar.parseValue(node.kind === "StringValue" ? node.value : undefined);
    }
    return library;
  });
  return loading;
}
