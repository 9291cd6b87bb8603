import { isRecord } from "../../../support/values.js";
import type { Context } from "../../server/context.js";
import { checkLength, Unsupported, validationFailed } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { emit } from "../events.js";
import { type LabelRecord, labelsOf } from "./state.js";
import { labelView } from "./views.js";
export type LabelGiven = string | { name?: string | undefined };

export function findLabel({ repo }: Context, name: string): LabelRecord | undefined {
  return labelsOf(repo).find((label) => sameName(label.name, name));
}

export function checkLabelName(name: string | undefined): string {
  if (typeof name !== "string" || name.trim() === "") throw validationFailed("Label", "name", "missing_field");
  checkLength("Label", "name", name, 50);
  return name;
}

/** GitHub keeps a change with `suggest` for someone to approve. */
export function checkNotSuggested(given: unknown, what: string): void {
  if (isRecord(given) && given.suggest) throw new Unsupported(`suggested ${what}`);
}

export function labelNames(labels: readonly LabelGiven[]): string[] {
  return labels.map((label) => {
    checkNotSuggested(label, "labels");
    return checkLabelName(typeof label === "string" ? label : label.name);
  });
}

/** A label that the repository lacks is made, as on GitHub. */
export function labelsNamed(context: Context, names: readonly string[]): LabelRecord[] {
  for (const name of names) {
    if (findLabel(context, name)) continue;
    const label = { id: context.world.nextId(), name };
    labelsOf(context.repo).push(label);
    emit(context, "label", "created", () => ({ label: labelView(context, label) }));
  }
  return [...new Set(names.flatMap((name) => findLabel(context, name) ?? []))];
}
