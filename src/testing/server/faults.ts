import { checkNames, choiceOption, countOption, invalid, numberOption } from "../../errors/arguments.js";
import type { Fault, FaultOptions } from "../types.js";
import { Refusal, type Reply, validationFailed } from "./reply.js";
import { type Match, type Selector, select } from "./router.js";

/** A reply, a cut connection or a timeout. */
export type Outcome = Reply | "disconnect" | "timeout";

interface Planned {
  selector: Selector;
  outcome: Outcome;
  when: "before" | "after";
  skip: number;
  times: number;
}

const MESSAGES: Record<string, string> = {
  401: "Bad credentials",
  403: "Resource not accessible by personal access token",
  404: "Not Found",
  409: "Conflict",
  422: "Validation Failed",
  429: "Too Many Requests",
  "secondary-rate-limit": "You have exceeded a secondary rate limit. Please wait a few minutes before you try again.",
  "unresolved-node": "Could not resolve to a node with the global id of 'PR_kwDOAAAAAc4AAAAB'.",
  "base-modified": "Base branch was modified. Review and try the merge again.",
};

export class Faults {
  readonly #planned: Planned[] = [];

  add(target: string, fault: Fault, options: FaultOptions): void {
    checkNames(options, ["when", "times", "skip", "message", "retryAfter"], "fault option");
    this.#planned.push({
      selector: target === "*" ? () => ({}) : select(target),
      outcome: outcomeOf(fault, options),
      when: choiceOption("when", options.when ?? "before", ["before", "after"]),
      skip: countOption("skip", options.skip, 0),
      times: options.times === Number.POSITIVE_INFINITY ? options.times : countOption("times", options.times, 1, 1),
    });
  }

  /** The fault that this request meets. Faults on the same requests take their turns in the order given. */
  take(request: string, match: Match | undefined): Pick<Planned, "outcome" | "when"> | undefined {
    for (const planned of this.#planned) {
      if (planned.times === 0 || !planned.selector(request, match) || planned.skip-- > 0) continue;
      planned.times--;
      return planned;
    }
    return undefined;
  }
}

function outcomeOf(fault: Fault, { message, retryAfter }: FaultOptions): Outcome {
  if (fault === "disconnect" || fault === "timeout") return fault;
  if (fault === "base-modified") return new Refusal(405, message ?? (MESSAGES[fault] as string)).reply;
  if (fault === "unresolved-node")
    return validationFailed("Issue", "data", "unprocessable", message ?? MESSAGES[fault]).reply;
  const isLimit = fault === "secondary-rate-limit";
  const status = isLimit ? 403 : fault;
  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw invalid(
      "fault",
      'a status from 400 to 599, "disconnect", "timeout", "secondary-rate-limit", "unresolved-node" or "base-modified"',
      fault,
    );
  }
  const { reply } = new Refusal(status, message ?? MESSAGES[fault] ?? (status < 500 ? "Bad Request" : "Server Error"));
  if (retryAfter === undefined && !isLimit && status !== 429) return reply;
  return { ...reply, headers: { "retry-after": String(Math.ceil(numberOption("retryAfter", retryAfter, 0) / 1000)) } };
}
