import type { ValidationIssue } from "../errors/index.js";
import { findDifferences } from "./findings.js";
import type { Model } from "./shapes.js";
import { fitsModel } from "./validate.js";
import type { ValidationMode } from "./validation-mode.js";

export interface Verdict {
  /** Why the reply must not be returned. Empty if it may be. */
  faults: ValidationIssue[];
  /** The differences that were let through. */
  drift: ValidationIssue[];
}

/** Judges a reply without changing it, so unknown fields are always kept. */
export function judge(model: Model, data: unknown, mode: ValidationMode, itemsKey?: string): Verdict {
  const verdict: Verdict = { faults: [], drift: [] };
  if (mode === "off" || fitsModel(model(), data, itemsKey)) return verdict;
  for (const { fatal, ...issue } of findDifferences(model(), data, { itemsKey, wrongTypeIsDrift: mode === "report" })) {
    (fatal || mode === "strict" ? verdict.faults : verdict.drift).push(issue);
  }
  return verdict;
}
