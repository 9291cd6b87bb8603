import type { ApiResponse } from "../client/contracts/results.js";
import { ResponseValidationError } from "../errors/index.js";
import { isRecord } from "../support/values.js";

// A strategy reads its few fields by hand, since the models would bring zod into `hubwright/auth`.

/** The fields of a JSON reply; none if it is anything else. */
export function fieldsOf(text: string): Record<string, unknown> {
  try {
    const data: unknown = JSON.parse(text);
    return isRecord(data) ? data : {};
  } catch {
    return {};
  }
}

/** The error for a success that lacks `field`. It keeps nothing of the reply, which may hold a token. */
export function missingField({ url, status }: ApiResponse<string>, field: string): ResponseValidationError {
  return new ResponseValidationError(`${url} answered ${status}, but with no usable "${field}".`, {
    status,
    data: undefined,
    issues: [{ path: field, kind: "missing", message: "is missing" }],
    writeSucceeded: false,
  });
}
