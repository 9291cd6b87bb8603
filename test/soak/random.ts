import { createHash } from "node:crypto";

/** A number from 0 to 1 that follows from `parts` alone, so that no order of events changes it. */
export function seededRandom(...parts: (string | number)[]): number {
  return createHash("sha256").update(parts.join(" ")).digest().readUInt32BE() / 2 ** 32;
}

/** Chooses a name by a random number from 0 to 1. Each name is as likely as its weight. */
export function pick<Name extends string>(weights: Record<Name, number>, random: number): Name {
  const entries = Object.entries(weights) as [Name, number][];
  let left = random * entries.reduce((sum, [, weight]) => sum + weight, 0);
  for (const [name, weight] of entries) {
    left -= weight;
    if (left < 0) return name;
  }
  throw new Error(`${random} is not from 0 to 1`);
}
