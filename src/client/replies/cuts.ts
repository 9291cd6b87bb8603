import { isRecord } from "../../support/values.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { CutSign } from "../contracts/operation.js";
import { describeRequest, type Reporter } from "../observers/reporter.js";

/** Warns of a reply that holds only a part of what was asked for. The paginator checks a list's own items. */
export function reportCut(reporter: Reporter, request: ApiRequest, data: unknown): void {
  const { cuts, items } = request.operation;
  if (cuts === undefined || !reporter.logs("warn")) return;
  const isPaged = /[?&](per_)?page=/.test(request.url);
  const shows = ({ at, is, length, total }: CutSign): boolean =>
    valuesAt(data, at).some((value) => {
      if (!Array.isArray(value)) return is !== undefined && value === is;
      // A caller who asks for a page knows that there are others.
      if (total) return !isPaged && value.length < Number(valuesAt(data, total)[0]);
      return length !== undefined && value.length >= length;
    });
  for (const { at, length } of cuts.filter((sign) => sign.at !== items && shows(sign))) {
    const sign = length ? `${at || "it"} has reached the limit of ${length} entries` : `see its "${at}"`;
    reporter.log("warn", () => `GitHub cut short the reply to ${describeRequest(request)}: ${sign}`);
  }
}

function valuesAt(data: unknown, path: string): unknown[] {
  const step = (values: unknown[], key: string): unknown[] =>
    values.flat().flatMap((value) => (!isRecord(value) ? [] : key === "*" ? Object.values(value) : [value[key]]));
  return path.split(".").filter(Boolean).reduce(step, [data]);
}
