import type { Context } from "../server/context.js";
import { checkLength, Unsupported, validationFailed } from "../server/reply.js";
import { type LabelRecord, sameName } from "../state/repository.js";

export function findLabel({ repo }: Context, name: string): LabelRecord | undefined {
  return repo.labels.find((label) => sameName(label.name, name));
}

export function checkLabelName(name: string | undefined): string {
  if (typeof name !== "string" || name.trim() === "") throw validationFailed("Label", "name", "missing_field");
  checkLength("Label", "name", name, 50);
  return name;
}

export function labelNames(labels: readonly (string | { name?: string | undefined })[]): string[] {
  return labels.map((label) => {
    if (typeof label === "object" && "suggest" in label) throw new Unsupported("suggested labels");
    return checkLabelName(typeof label === "string" ? label : label.name);
  });
}

/** A label that the repository lacks is made, as on GitHub. */
export function labelsNamed(context: Context, names: readonly string[]): LabelRecord[] {
  const { repo, world } = context;
  for (const name of names) if (!findLabel(context, name)) repo.labels.push({ id: world.nextId(), name });
  return [...new Set(names.flatMap((name) => findLabel(context, name) ?? []))];
}
