type Step = string | number;

/** A body with one value changed to another JSON type. */
export interface Mutant {
  body: unknown;
  /** Where, without array indexes: `labels[].name`. */
  field: string;
}

const ONE_OF_EACH_TYPE = ["text", 7, true, ["text"], { field: "text" }];

/** Numbers from 0 up to 1 that depend on the seed alone (Park and Miller's generator). */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/**
 * Changes a value picked evenly from all those in `body`, whether or not a model knows it. `null` is
 * neither picked nor put in: it shows no type to depart from, and an unexpected one is only drift.
 */
export function mutate(body: unknown, random: () => number): Mutant | undefined {
  const pick = <T>(choices: T[]): T | undefined => choices[Math.floor(random() * choices.length)];
  const found = pick(valuesIn(body, []));
  if (found === undefined) return undefined;
  const replacement = pick(ONE_OF_EACH_TYPE.filter((other) => jsonType(other) !== jsonType(found.value)));
  const steps = found.path.map((step) => (typeof step === "number" ? "[]" : `.${step}`));
  return { body: replaceAt(body, found.path, replacement), field: steps.join("").replace(/^\./, "") };
}

function valuesIn(parent: unknown, path: Step[]): { path: Step[]; value: unknown }[] {
  if (typeof parent !== "object" || parent === null) return [];
  const entries = Array.isArray(parent) ? [...parent.entries()] : Object.entries(parent);
  return entries.flatMap(([step, value]) =>
    value === null ? [] : [{ path: [...path, step], value }, ...valuesIn(value, [...path, step])],
  );
}

function replaceAt(value: unknown, [step, ...rest]: Step[], replacement: unknown): unknown {
  if (step === undefined) return replacement;
  const child = replaceAt((value as Record<Step, unknown>)[step], rest, replacement);
  return Array.isArray(value) ? value.with(step as number, child) : { ...(value as object), [step]: child };
}

function jsonType(value: unknown): string {
  if (typeof value === "bigint") return "number";
  return Array.isArray(value) ? "array" : typeof value;
}
