import { checkNames, invalid } from "../../errors/arguments.js";
import { printable } from "../../errors/error-body.js";
import { ArgumentError, GraphQLError, type GraphQLErrorEntry, type ValidationIssue } from "../../errors/index.js";
import * as shapes from "../../models/shapes.js";
import { abridge, oneLine, sentence } from "../../support/text.js";
import { isRecord } from "../../support/values.js";
import type { Connection } from "../connection.js";
import type { Operation } from "../contracts/operation.js";
import type { RouteParams } from "../contracts/options.js";
import type { Call, ResponseInfo } from "../contracts/results.js";
import { redact } from "../observers/redact.js";
import { markOutcomeUnknown } from "../policies/retry.js";
import { responseInfo, startCall } from "../replies/call.js";
import { applySchema, checkSchema, decodeJson, invalidReply } from "../replies/decode.js";
import { type GraphQLOperation, onlyReads, operationsIn, textOf, tokensOf } from "../request/graphql-document.js";
import { limitIn, mayHaveRun, readBody, refusalsIn } from "./limits.js";
import type { GraphQLOptions } from "./options.js";
import { pointsOf } from "./points.js";

/** A GraphQL call with its arguments checked. */
export interface GraphQLRequest {
  query: string;
  tokens: string[];
  operations: GraphQLOperation[];
  isWrite: boolean;
  variables: RouteParams | undefined;
  options: GraphQLOptions;
}

/** A reply that came without errors. */
interface GraphQLResult {
  data: Record<string, unknown>;
  response: ResponseInfo;
  /** Makes the error for `data` that fails a schema. */
  reject: (issues: ValidationIssue[]) => Error;
}

const OPTION_NAMES = ["schema", "operationName", "signal", "headers", "timeout", "retry"];

export function callGraphql<T>(
  connection: Connection,
  query: unknown,
  variables: RouteParams | undefined,
  options: GraphQLOptions<T>,
): Call<T> {
  return startCall(async () => {
    const { data, response, reject } = await sendGraphql(connection, prepareGraphql(query, variables, options));
    return { data: options.schema ? await applySchema(options.schema, data, reject) : (data as T), ...response };
  });
}

export function prepareGraphql(
  document: unknown,
  variables: RouteParams | undefined,
  options: GraphQLOptions,
  moreOptions: string[] = [],
): GraphQLRequest {
  const query = textOf(document);
  if (variables !== undefined && !isRecord(variables)) throw invalid("variables", "an object", variables);
  checkNames(options, [...OPTION_NAMES, ...moreOptions], "option");
  checkSchema(options.schema);
  const { operationName } = options;
  if (operationName !== undefined && typeof operationName !== "string") {
    throw invalid("operationName", "a string", operationName);
  }
  const tokens = tokensOf(query);
  if (tokens.length === 0) throw new ArgumentError("query", '"query" is empty.');
  const operations = operationsIn(tokens, operationName);
  return { query, tokens, operations, isWrite: !onlyReads(operations), variables, options };
}

/** The operation that sends `body`, whose document has these tokens. */
export function graphqlOperation(body: Record<string, unknown>, tokens: string[], isWrite: boolean): Operation {
  return {
    id: "graphql",
    // The path is empty, because the GraphQL host's URL already includes it.
    route: "POST ",
    host: "graphql",
    body: ["query", "variables", "operationName"],
    reply: shapes.unknown,
    points: pointsOf(body),
    limitIn,
    ...(isWrite
      ? { partlyApplied: (text) => mayHaveRun(text, tokens), refusalsIn: (text) => refusalsIn(text, tokens) }
      : { safe: true }),
  };
}

export function sendGraphql(
  connection: Connection,
  { query, tokens, variables, isWrite, options }: GraphQLRequest,
): Promise<GraphQLResult> {
  const { operationName, signal, headers, timeout, retry } = options;
  const params = { query, variables, operationName };
  const operation = graphqlOperation(params, tokens, isWrite);
  return connection.send(operation, params, { signal, headers, timeout, retry }, async (request, reply) => {
    const body = await decodeJson(request, reply, connection.reporter);
    const response = responseInfo(reply);
    const { data, errors } = readBody(body);
    if (errors.length > 0) {
      // An error about a variable repeats its value.
      const secrets = reply.secrets();
      throw refusal(response, data, printable(errors, (text) => redact(text, secrets)) as GraphQLErrorEntry[], isWrite);
    }
    if (data === undefined) {
      throw invalidReply(
        request,
        reply.status,
        body,
        [{ path: "data", kind: "missing", message: "is missing" }],
        false,
      );
    }
    return { data, response, reject: (issues) => invalidReply(request, reply.status, data, issues) };
  });
}

function refusal(
  { url, requestId }: ResponseInfo,
  data: Record<string, unknown> | undefined,
  errors: GraphQLErrorEntry[],
  isWrite: boolean,
): GraphQLError {
  const clauses = errors.map(({ type, path, message }) => {
    const label = [Array.isArray(path) && path.join("."), type].filter(Boolean).join(" ");
    return oneLine([label, message].filter(Boolean).join(": ") || "no reason given");
  });
  const said = [`POST ${url} answered with errors: ${abridge(clauses).map(sentence).join(" ")}`];
  const hasResults = Object.values(data ?? {}).some((value) => value !== null);
  if (hasResults) said.push(`The error's "data" holds the part that ${isWrite ? "was applied" : "succeeded"}.`);
  const error = new GraphQLError(said.join(" "), { errors, data, requestId });
  // This is how GitHub reports a timeout or a crash of its own.
  const hasCrashed = errors.some(({ type, message }) => type === "INTERNAL" || /^Something went wrong/.test(message));
  if (isWrite && hasCrashed) markOutcomeUnknown(error);
  return error;
}
