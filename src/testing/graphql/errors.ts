// Errors in the shapes that GitHub gives them.

import type { GraphQLError, VariableDefinitionNode } from "graphql";
import { Refusal, Unsupported } from "../server/reply.js";

/** An error of GitHub's that has a `type`, such as `NOT_FOUND`. */
export class Failure extends Error {
  readonly type: string;

  constructor(type: string, message: string) {
    super(message);
    this.type = type;
  }
}

export function unprocessable(message: string): Failure {
  return new Failure("UNPROCESSABLE", message);
}

/** `what` ends the sentence "Could not resolve to". */
export function resolved<T>(value: T | undefined | false, what: string): T {
  if (value === undefined || value === false) throw new Failure("NOT_FOUND", `Could not resolve to ${what}.`);
  return value;
}

export interface ReportedError {
  type?: string;
  path?: readonly (string | number)[] | undefined;
  extensions?: object;
  locations?: GraphQLError["locations"];
  message: string;
}

/** The type of an error that is the fake's own, and not one that GitHub would give. */
export const UNSUPPORTED = "UNSUPPORTED";

const TYPES_BY_STATUS: Record<number, string> = { 401: "FORBIDDEN", 403: "FORBIDDEN", 404: "NOT_FOUND" };

function reasonOf({ message, reply }: Refusal): string {
  const { errors = [] } = reply.json as { errors?: (string | { message?: string; field?: string; code?: string })[] };
  const reasons = errors.map((error) =>
    typeof error === "string" ? error : (error.message ?? `${error.field} ${error.code?.replaceAll("_", " ")}`),
  );
  return reasons.join(", ") || message;
}

function describe(cause: Error, path: string): { type: string; message: string } {
  if (cause instanceof Failure) return { type: cause.type, message: cause.message };
  if (cause instanceof Refusal) {
    return { type: TYPES_BY_STATUS[cause.reply.status] ?? "UNPROCESSABLE", message: reasonOf(cause) };
  }
  const message =
    cause instanceof Unsupported
      ? `FakeGitHub does not know ${cause.message}. Give it a reply with fake.stub("POST /graphql", reply).`
      : `FakeGitHub's GraphQL failed at ${path}: ${cause}`;
  return { type: UNSUPPORTED, message };
}

/** An error that a field threw. */
export function fieldError(error: GraphQLError): ReportedError {
  const { path, locations, originalError = error } = error;
  const { type, message } = describe(originalError, String(path?.join(".")));
  return { type, path, locations, message };
}

/** GitHub's words and codes for the faults that programs look for, to tell what a server lacks. */
const REWORDINGS: [pattern: RegExp, reword: (...names: string[]) => Omit<ReportedError, "locations">][] = [
  [
    /^Cannot query field "(\w+)" on type "(\w+)"/,
    (fieldName, typeName) => ({
      extensions: { code: "undefinedField", typeName, fieldName },
      message: `Field '${fieldName}' doesn't exist on type '${typeName}'`,
    }),
  ],
  [
    /^Unknown argument "(\w+)" on field "\w+\.(\w+)"/,
    (argumentName, name) => ({
      extensions: { code: "argumentNotAccepted", name, typeName: "Field", argumentName },
      message: `Field '${name}' doesn't accept argument '${argumentName}'`,
    }),
  ],
  [
    /^Field "(\w+)" argument "(\w+)" of type \S+ is required/,
    (name, missing) => ({
      extensions: { code: "missingRequiredArguments", className: "Field", name, arguments: missing },
      message: `Field '${name}' is missing required arguments: ${missing}`,
    }),
  ],
  [
    /^Variable "\$(\w+)" is never used(?: in operation "(\w+)")?/,
    (variableName, operation = "anonymous query") => ({
      extensions: { code: "variableNotUsed", variableName },
      message: `Variable $${variableName} is declared by ${operation} but not used`,
    }),
  ],
];

/** A fault of the query itself, for which nothing runs. */
export function queryError({ message, locations }: GraphQLError): ReportedError {
  for (const [pattern, reword] of REWORDINGS) {
    const names = pattern.exec(message)?.slice(1);
    if (names) return { locations, ...reword(...names) };
  }
  return { locations, message };
}

/** A variable whose value does not fit its type. */
export function variableError({ message: explanation, locations, nodes = [] }: GraphQLError): ReportedError {
  const { variable, type } = nodes[0] as VariableDefinitionNode;
  const typeName = type.loc?.source.body.slice(type.loc.start, type.loc.end);
  const message = `Variable $${variable.name.value} of type ${typeName} was provided invalid value`;
  return { extensions: { problems: [{ explanation }] }, locations, message };
}
