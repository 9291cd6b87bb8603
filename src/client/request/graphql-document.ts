// Reads as much of a GraphQL document as the client needs: whether it writes, and how it pages.
import { type DocumentNode, print } from "@0no-co/graphql.web";
import { invalid } from "../../errors/arguments.js";
import { isRecord, tagOf } from "../../support/values.js";

/** A comment, a block string, a string, a name or a number, or any other mark. Commas count as space. */
const TOKEN = /#[^\n\r]*|"""(?:\\"""|[\s\S])*?"""|"[^"\\]*(?:\\[\s\S][^"\\]*)*"|\$?\w+|[^\s,]/g;

export interface GraphQLOperation {
  /** The word that opens it, such as `query` or `mutation`. */
  kind: string;
  name: string | undefined;
  /** The variables that it declares, each with its `$`. */
  variables: string[];
}

/** The text of a document that is given as a string, a `String` object or a syntax tree. */
export function textOf(document: unknown): string {
  if (tagOf(document) === "String") return String(document);
  if (isRecord(document) && document.kind === "Document" && Array.isArray(document.definitions)) {
    return print(document as unknown as DocumentNode);
  }
  throw invalid("query", "a GraphQL document as a string or a syntax tree", document);
}

export function tokensOf(document: string): string[] {
  return (document.match(TOKEN) ?? []).filter((token) => !token.startsWith("#"));
}

/** The operations that GitHub might run: those of the name, or all. None if the brackets do not match. */
export function operationsIn(tokens: string[], operationName: string | undefined): GraphQLOperation[] {
  const definitions: GraphQLOperation[] = [];
  let current: GraphQLOperation | undefined;
  const open: string[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token === '"') return [];
    if (token.startsWith('"')) continue;
    if (current === undefined) {
      const name = token === "{" ? undefined : /^\w+$/.exec(tokens[index + 1] ?? "")?.[0];
      current = { kind: token === "{" ? "query" : token, name, variables: [] };
      definitions.push(current);
    }
    if (token === "{" || token === "(") {
      open.push(token === "{" ? "}" : ")");
    } else if (token === "}" || token === ")") {
      if (open.pop() !== token) return [];
      if (token === "}" && open.length === 0) current = undefined;
    } else if (token.startsWith("$") && open[0] === ")") {
      current.variables.push(token);
    }
  }
  if (current !== undefined) return [];
  return definitions.filter(({ kind, name }) => kind !== "fragment" && (!operationName || name === operationName));
}

/** Whether the document is safe to send again. One that cannot be read counts as a write. */
export function onlyReads(operations: GraphQLOperation[]): boolean {
  return operations.length > 0 && operations.every(({ kind }) => kind === "query");
}
