import type { Method } from "../plan/methods.js";
import { membersOf } from "./types.js";

/** The name of a method's own parameter type, if it has one. */
export function paramsTypeName({ typeName, request, facts }: Method): string | undefined {
  const takesAny = request.takesRepository || Object.keys(request.fields).length > 0 || request.alternatives.length > 0;
  return takesAny && !facts.handWritten ? `${typeName}Params` : undefined;
}

export function declareParams(method: Method): string {
  const name = paramsTypeName(method);
  if (name === undefined) return "";
  const { takesRepository, fields, alternatives } = method.request;
  const own = Object.keys(fields).length > 0 ? membersOf({ fields }, "request") : undefined;
  if (alternatives.length === 0)
    return `export interface ${name} ${takesRepository ? "extends RepoParams" : ""} ${own ?? "{}"}`;
  const forms = alternatives.map((form) => membersOf({ fields: form }, "request")).join(" | ");
  return `export type ${name} = ${[takesRepository && "RepoParams", own, `(${forms})`].filter(Boolean).join(" & ")};`;
}

/** The first parameter of the method's signature. */
export function paramsArgument(method: Method, alwaysGiven = false): string {
  const { takesRepository, fields, alternatives } = method.request;
  const name = paramsTypeName(method) ?? "Record<string, never>";
  const requires = (form: typeof fields): boolean => Object.values(form).some((field) => field.required);
  if (requires(fields) || (alternatives.length > 0 && alternatives.every(requires))) return `params: ${name}`;
  if (takesRepository) return `params: ${name} | RepoRef`;
  return alwaysGiven ? `params: ${name} | undefined` : `params?: ${name}`;
}
