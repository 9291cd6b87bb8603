import { ResponseValidationError, type ValidationIssue } from "../../errors/index.js";
import { oneLine } from "../../errors/text.js";
import { formatPath } from "../../models/findings.js";
import { judge } from "../../models/policy.js";
import type { ReplySchema } from "../../models/standard-schema.js";
import { announceDrift } from "../announce.js";
import { invalid } from "../arguments.js";
import type { Success } from "../dispatcher.js";
import { parseJson } from "../json.js";
import { describeRequest, type Reporter } from "../reporter.js";
import type { ApiRequest } from "../request/api-request.js";

const MOST_ISSUES_SHOWN = 5;

/** A reply's JSON, checked against its operation's model. */
export async function decodeJson(request: ApiRequest, reply: Success, reporter: Reporter): Promise<unknown> {
  const { operation, validation } = request;
  let data: unknown;
  try {
    data = reply.text.trim() === "" ? undefined : parseJson(reply.text);
  } catch {
    await reply.uncache?.();
    const type = oneLine(reply.headers.get("content-type") ?? "no content type", 80);
    throw invalidReply(request, reply.status, reply.text, [
      { path: "", kind: "wrong-type", message: `is not JSON (${type})` },
    ]);
  }

  const model = (/\.star\b/.test(request.headers.accept ?? "") && operation.starReply) || operation.reply;
  if (model === undefined || (operation.mayBeEmpty && (data === undefined || data === null))) return undefined;
  const { faults, drift } = judge(model, data, validation, operation.items);
  if (faults.length > 0) {
    await reply.uncache?.();
    throw invalidReply(request, reply.status, data, faults);
  }
  for (const issue of drift) announceDrift(reporter, request, issue);
  return data;
}

/** Refuses a `schema` option that is not one, before anything is sent. */
export function checkSchema(schema: ReplySchema<unknown> | undefined): void {
  if (schema !== undefined && typeof schema?.["~standard"]?.validate !== "function") {
    throw invalid("schema", "a zod schema or another Standard Schema", schema);
  }
}

/** What a caller's own schema makes of `value`, which lies at `prefix` in the reply. */
export async function applySchema<T>(
  schema: ReplySchema<T>,
  value: unknown,
  reject: (issues: ValidationIssue[]) => Error,
  prefix: PropertyKey[] = [],
): Promise<T> {
  const result = await schema["~standard"].validate(value);
  if (!result.issues) return result.value;
  throw reject(
    result.issues.map(({ path = [], message }) => ({
      path: formatPath([...prefix, ...path.map((step) => (typeof step === "object" ? step.key : step))]),
      kind: "wrong-type",
      message: `fails the schema (${oneLine(message, 200)})`,
    })),
  );
}

export function invalidReply(
  request: ApiRequest,
  status: number,
  data: unknown,
  issues: ValidationIssue[],
): ResponseValidationError {
  const shown = issues.slice(0, MOST_ISSUES_SHOWN).map(({ path, message }) => `${path || "the body"} ${message}`);
  if (issues.length > shown.length) shown.push(`and ${issues.length - shown.length} more`);
  const outcome = request.isWrite ? " The write did succeed, so do not send it again." : "";
  return new ResponseValidationError(
    `${describeRequest(request)} answered ${status}, but ${shown.join("; ")}.${outcome} The error's "data" holds the reply.`,
    { status, issues, data, writeSucceeded: request.isWrite },
  );
}
