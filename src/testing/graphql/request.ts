import type { DocumentNode, GraphQLError } from "graphql";
import { isRecord } from "../../support/values.js";
import type { Context } from "../server/context.js";
import { ok, Refusal, type Reply } from "../server/reply.js";
import type { FakeRequest } from "../types.js";
import { costOf } from "./cost.js";
import { fieldError, queryError, type ReportedError, UNSUPPORTED, variableError } from "./errors.js";
import { type Tables, Typed } from "./fields.js";
import { type Library, loadLibrary } from "./library.js";
import { resolverFor } from "./resolver.js";

function refuse(errors: ReportedError[]): Reply {
  return ok({ errors });
}

/** GitHub takes variables as an object, or as the JSON text of one. */
function variablesIn(given: unknown): Record<string, unknown> | undefined {
  try {
    const variables = typeof given === "string" ? JSON.parse(given || "{}") : (given ?? {});
    return isRecord(variables) ? variables : undefined;
  } catch {
    return undefined;
  }
}

function faultsIn({ schema, validate }: Library, document: DocumentNode): GraphQLError[] {
  // GitHub lets one name have different types in fragments that exclude each other, such as an issue's and a pull request's `state`.
  const isTolerated = ({ message }: GraphQLError): boolean =>
    message.includes("return conflicting types") && !/different fields|differing arguments/.test(message);
  return validate(schema, document, undefined, { maxErrors: 1000 }).filter((error) => !isTolerated(error));
}

export async function answerQuery(tables: Tables, context: Context, request: FakeRequest): Promise<Reply> {
  if (!context.credential) throw new Refusal(401, "This endpoint requires you to be authenticated.");
  if (!isRecord(request.body) || request.body instanceof Uint8Array) throw new Refusal(400, "Problems parsing JSON");
  const { query, operationName: name } = request.body;
  if (typeof query !== "string")
    return refuse([{ message: "A query attribute must be specified and must be a string." }]);
  const variableValues = variablesIn(request.body.variables);
  if (!variableValues) return refuse([{ message: "Variables are invalid JSON." }]);

  const library = await loadLibrary();
  const { schema } = library;
  let document: DocumentNode;
  try {
    document = library.parse(query);
  } catch (error) {
    return refuse([queryError(error as GraphQLError)]);
  }
  const faults = faultsIn(library, document);
  if (faults.length > 0) return refuse(faults.map(queryError));
  const operationName = typeof name === "string" && name !== "" ? name : undefined;
  const operation = library.getOperationAST(document, operationName);
  if (!operation)
    return refuse([
      { message: operationName ? `No operation named "${operationName}"` : "An operation name is required" },
    ]);
  const root = schema.getRootType(operation.operation);
  if (!root) return refuse([{ message: "Schema is not configured for subscriptions" }]);
  const variables = library.getVariableValues(schema, operation.variableDefinitions ?? [], variableValues);
  if (variables.errors) return refuse(variables.errors.map(variableError));
  const cost = costOf(library, document, operation, variables.coerced);
  if (cost.errors.length > 0) return refuse(cost.errors);
  // The server has counted the first point.
  for (let point = 1; point < cost.points; point++) context.quota.spend("graphql", context.credential);

  const result = library.executeSync({
    schema,
    document,
    operationName,
    variableValues,
    rootValue: new Typed(root.name, cost),
    contextValue: context,
    fieldResolver: resolverFor(library, tables),
    typeResolver: ({ type }: Typed) => type,
  });
  if (operation.operation === "mutation") context.world.revision++;
  const errors = result.errors?.map(fieldError);
  request.unsupported = errors?.find(({ type }) => type === UNSUPPORTED)?.message;
  return ok({ data: result.data, errors });
}
