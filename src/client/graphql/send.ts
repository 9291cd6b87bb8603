import {
  ArgumentError,
  GraphQLError,
  type GraphQLErrorEntry,
  ResponseValidationError,
  type ValidationIssue,
} from "../../errors/index.js";
import { isRecord } from "../../errors/is-record.js";
import { oneLine, sentence } from "../../errors/text.js";
import * as shapes from "../../models/shapes.js";
import { checkNames, invalid } from "../arguments.js";
import type { Connection } from "../connection.js";
import type { RouteParams } from "../options.js";
import { redact } from "../redact.js";
import { startCall } from "../replies/call.js";
import { applySchema, checkSchema } from "../replies/decode.js";
import type { ApiResponse, Call, ResponseInfo } from "../replies/results.js";
import type { Operation } from "../request/operation.js";
import { type GraphQLOperation, onlyReads, operationsIn, tokensOf } from "./document.js";
import type { GraphQLOptions } from "./options.js";

/** A GraphQL call with its arguments checked. */
export interface GraphQLRequest {
  query: string;
  tokens: string[];
  operations: GraphQLOperation[];
  isWrite: boolean;
  variables: RouteParams | undefined;
  options: GraphQLOptions;
}

const OPTION_NAMES = ["schema", "operationName", "signal", "headers", "timeout", "retry"];
const MOST_SHOWN = 5;

export function callGraphql<T>(
  connection: Connection,
  query: string,
  variables: RouteParams | undefined,
  options: GraphQLOptions<T>,
): Call<T> {
  return startCall(async () => {
    const request = prepareGraphql(query, variables, options);
    const response = await sendGraphql(connection, request);
    if (options.schema === undefined) return response as ApiResponse<T>;
    const reject = (issues: ValidationIssue[]): Error => invalidData(response, issues, request.isWrite);
    return { ...response, data: await applySchema(options.schema, response.data, reject) };
  });
}

export function prepareGraphql(
  query: string,
  variables: RouteParams | undefined,
  options: GraphQLOptions,
  moreOptions: string[] = [],
): GraphQLRequest {
  if (typeof query !== "string") throw invalid("query", "a GraphQL document as a string", query);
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

/** Sends the request, and gives its `data` if it came without errors. */
export async function sendGraphql(
  connection: Connection,
  { query, variables, isWrite, options }: GraphQLRequest,
): Promise<ApiResponse<Record<string, unknown>>> {
  const operation: Operation = {
    id: "graphql",
    // The host's URL is the whole of it.
    route: "POST ",
    host: "graphql",
    body: ["query", "variables", "operationName"],
    reply: shapes.unknown,
    limitIn: (text) => limitIn(text, isWrite),
    ...(!isWrite && { safe: true }),
  };
  const { operationName, signal, headers, timeout, retry } = options;
  const response = await connection
    .call(operation, { query, variables, operationName }, { signal, headers, timeout, retry })
    .withResponse();
  const { data, errors } = readBody(response.data);
  if (errors.length > 0) throw refusal(response, data, errors, isWrite);
  if (data === undefined)
    throw invalidData(response, [{ path: "data", kind: "missing", message: "is missing" }], false);
  return { ...response, data };
}

function readBody(body: unknown): { data: Record<string, unknown> | undefined; errors: GraphQLErrorEntry[] } {
  const { data, errors } = isRecord(body) ? body : ({} as Record<string, unknown>);
  return {
    data: isRecord(data) ? data : undefined,
    errors: [errors ?? []].flat().map((entry: unknown) => {
      if (!isRecord(entry)) return { message: String(entry) };
      return { ...entry, message: typeof entry.message === "string" ? entry.message : "" };
    }),
  };
}

function limitIn(text: string, isWrite: boolean): "primary" | "secondary" | undefined {
  if (!text.includes('"errors"')) return undefined;
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    return undefined;
  }
  const { data, errors } = readBody(body);
  // A limit is waited out and the request sent again, which a mutation that has begun must not be.
  if (isWrite && (data !== undefined || errors.some(({ path }) => path !== undefined))) return undefined;
  if (errors.some(({ message, path }) => !path && /exceeded a secondary rate limit/i.test(message))) return "secondary";
  return errors.some(({ type }) => type === "RATE_LIMITED" || type === "RATE_LIMIT") ? "primary" : undefined;
}

function refusal(
  { url, headers }: ResponseInfo,
  data: Record<string, unknown> | undefined,
  errors: GraphQLErrorEntry[],
  isWrite: boolean,
): GraphQLError {
  const clauses = errors.map(({ type, path, message }) => {
    const label = [Array.isArray(path) && path.join("."), type].filter(Boolean).join(" ");
    return sentence(oneLine(redact([label, message].filter(Boolean).join(": ")) || "no reason given"));
  });
  const said = [`POST ${url} answered with errors: ${abridge(clauses).join(" ")}`];
  const hasResults = Object.values(data ?? {}).some((value) => value !== null);
  if (hasResults) said.push(`The error's "data" holds the part that ${isWrite ? "was applied" : "succeeded"}.`);
  // This is how GitHub reports a timeout or a crash of its own.
  const isUncertain =
    isWrite && errors.some(({ type, message }) => type === "INTERNAL" || /^Something went wrong/.test(message));
  if (isUncertain) said.push("GitHub may have applied this write: check before you send it again.");
  const error = new GraphQLError(said.join(" "), {
    errors,
    data,
    requestId: headers.get("x-github-request-id") ?? undefined,
  });
  error.outcomeUnknown = isUncertain;
  return error;
}

export function invalidData(
  { url, status, data }: ApiResponse<unknown>,
  issues: ValidationIssue[],
  writeSucceeded: boolean,
): ResponseValidationError {
  const shown = abridge(issues.map(({ path, message }) => `${path || "the data"} ${message}`)).join("; ");
  const outcome = writeSucceeded ? " The write did succeed, so do not send it again." : "";
  return new ResponseValidationError(
    `POST ${url} answered ${status}, but ${shown}.${outcome} The error's "data" holds the reply.`,
    { status, issues, data, writeSucceeded },
  );
}

function abridge(clauses: string[]): string[] {
  const more = clauses.length - MOST_SHOWN;
  return more > 0 ? [...clauses.slice(0, MOST_SHOWN), `(and ${more} more)`] : clauses;
}
