import { stringifyJson } from "../../../client/request/json.js";
import type { Deployment } from "../../../models/generated/types/index.js";
import { parseJson } from "../../../support/json.js";
import type { DeploymentsCreateParams } from "../../generated/params/deployments.js";

/** Whether a request with these `fields` could have made `deployment`, which has their environment and task. */
export function isAlike(deployment: Deployment, fields: DeploymentsCreateParams): boolean {
  const { environment = "production", transient_environment = false } = fields;
  const { production_environment: isProduction = false } = deployment;
  // GitHub documents that "production" is a production environment by default, but its replies have said otherwise.
  const { production_environment = environment === "production" && isProduction } = fields;
  return (
    shortRef(deployment.ref) === shortRef(fields.ref) &&
    (deployment.description ?? "") === (fields.description ?? "") &&
    (deployment.transient_environment ?? false) === transient_environment &&
    isProduction === production_environment &&
    isSameJson(payloadOf(deployment), payloadOf(fields))
  );
}

function shortRef(ref: string): string {
  return ref.replace(/^(refs\/)?(heads|tags)\//, "");
}

/** GitHub takes a payload as an object or as JSON text, and gives `{}` for none. */
function payloadOf({ payload }: { payload?: unknown }): unknown {
  try {
    return parseJson(typeof payload === "string" ? payload || "{}" : stringifyJson(payload ?? {}));
  } catch {
    return payload;
  }
}

function isSameJson(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  const keys = Object.keys({ ...a, ...b });
  return (
    Array.isArray(a) === Array.isArray(b) && keys.every((key) => isSameJson(Reflect.get(a, key), Reflect.get(b, key)))
  );
}
