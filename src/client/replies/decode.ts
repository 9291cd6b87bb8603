import { invalid } from "../../errors/arguments.js";
import { ResponseValidationError, type ValidationIssue } from "../../errors/index.js";
import { formatPath } from "../../models/findings.js";
import { judge } from "../../models/policy.js";
import type { ReplySchema } from "../../models/standard-schema.js";
import { parseJson } from "../../support/json.js";
import { abridge, oneLine } from "../../support/text.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Success } from "../contracts/reply.js";
import { reportDrift } from "../observers/events.js";
import { describeRequest, type Reporter } from "../observers/reporter.js";
import { markOutcomeUnknown } from "../policies/retry.js";
import { reportCut } from "./cuts.js";

/** A reply's JSON, checked against its operation's model. */
export async function decodeJson(request: ApiRequest, reply: Success, reporter: Reporter): Promise<unknown> {
  const { operation, validation } = request;
  let data: unknown;
  try {
    data = reply.text.trim() === "" ? undefined : parseJson(reply.text);
  } catch {
    await reply.uncache?.();
    const type = oneLine(reply.headers.get("content-type") ?? "no content type", 80);
    const issue: ValidationIssue = { path: "", kind: "wrong-type", message: `is not JSON (${type})` };
    // A 200 of this kind may be a proxy's sign-in page, so it does not show that GitHub got the write.
    throw invalidReply(request, reply.status, reply.text, [issue], reply.status !== 200);
  }

  const model = (/\.star\b/.test(request.headers.accept ?? "") && operation.starReply) || operation.reply;
  if (model === undefined || (operation.mayBeEmpty && (data === undefined || data === null))) return undefined;
  const { faults, drift } = judge(model, data, validation, operation.items);
  if (faults.length > 0) {
    await reply.uncache?.();
    throw invalidReply(request, reply.status, data, faults);
  }
  for (const issue of drift) reportDrift(reporter, request, issue);
  reportCut(reporter, request, data);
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

/** {@link applySchema} for each item of the list at `prefix`. */
export async function applyToItems<T>(
  schema: ReplySchema<T> | undefined,
  items: unknown[],
  reject: (issues: ValidationIssue[]) => Error,
  prefix: string[],
): Promise<T[]> {
  if (schema === undefined) return items as T[];
  const checked: T[] = [];
  for (const [index, item] of items.entries())
    checked.push(await applySchema(schema, item, reject, [...prefix, index]));
  return checked;
}

/** `showsSuccess` is false for a reply that leaves it open whether a write was applied. */
export function invalidReply(
  request: ApiRequest,
  status: number,
  data: unknown,
  issues: ValidationIssue[],
  showsSuccess = true,
): ResponseValidationError {
  const shown = abridge(issues.map(({ path, message }) => `${path || "the body"} ${message}`)).join("; ");
  const writeSucceeded = request.isWrite && showsSuccess;
  const outcome = writeSucceeded ? " The write did succeed, so do not send it again." : "";
  const error = new ResponseValidationError(
    `${describeRequest(request)} answered ${status}, but ${shown}.${outcome} The error's "data" holds the reply.`,
    { status, issues, data, writeSucceeded },
  );
  if (request.isWrite && !showsSuccess) markOutcomeUnknown(error);
  return error;
}
