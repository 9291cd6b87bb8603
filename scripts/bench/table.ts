export const CONTENDERS = ["hubwright", "rest", "octokit", "fetch"] as const;
export type Name = (typeof CONTENDERS)[number];
export type Figures = Partial<Record<Name, number>>;

/** Where the benchmark keeps what it builds. It is inside the project, so that packages resolve. */
export const WORKSPACE = ".bench";

/** hubwright's figure, divided by another. */
export interface Ratio {
  against: string;
  ratio: number;
}

export interface Row {
  work: string;
  unit: string;
  figures: Figures;
  ratios: Ratio[];
}

const LABELS: Record<Name, string> = {
  hubwright: "hubwright",
  rest: "`@octokit/rest`",
  octokit: "`octokit`",
  fetch: "`fetch`",
};

/** A row that compares hubwright with each of `others`. */
export function compare(work: string, unit: string, figures: Figures, ...others: Name[]): Row {
  const ratios = others.map((name) => ({
    against: LABELS[name],
    ratio: Number(figures.hubwright) / Number(figures[name]),
  }));
  return { work, unit, figures, ratios };
}

/** Measures each case in turn, round after round, so that a slow spell falls on all alike. */
export function interleave<Case, Result>(
  cases: readonly Case[],
  rounds: number,
  measure: (one: Case) => Result,
): Result[][] {
  const results = cases.map((): Result[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let step = 0; step < cases.length; step++) {
      const index = (round + step) % cases.length;
      results[index]?.push(measure(cases[index] as Case));
    }
  }
  return results;
}

export function medians(names: readonly Name[], rounds: number, measure: (name: Name) => number): Figures {
  return Object.fromEntries(interleave(names, rounds, measure).map((values, index) => [names[index], median(values)]));
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}

export const HEADER = `| Work | ${CONTENDERS.map((name) => LABELS[name]).join(" | ")} | Ratio |\n|---|--:|--:|--:|--:|---|`;

export function formatRow({ work, unit, figures, ratios }: Row): string {
  const cells = CONTENDERS.map((name) => {
    const value = figures[name];
    return value === undefined ? "" : `${value.toLocaleString("en-US", { maximumSignificantDigits: 3 })} ${unit}`;
  });
  const shown = ratios.map(({ against, ratio }) => `${ratio.toFixed(2)} × ${against}`);
  return `| ${work} | ${cells.join(" | ")} | ${shown.join("; ")} |`;
}
