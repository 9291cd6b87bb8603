import { execFileSync } from "node:child_process";
import { buildSync } from "esbuild";
import type { Measurement } from "../clients/work.js";
import { CONTENDERS, compare, interleave, median, medians, type Name, type Row, WORKSPACE } from "../table.js";

/** The rows that are measured against the server at `url`, by name. */
export function speedRows(url: string): Record<string, () => Row[]> {
  // Plain JavaScript, so that no loader is timed; each library is loaded as it is installed.
  buildSync({
    entryPoints: [...CONTENDERS, "plugin"].map((name) => `scripts/bench/clients/${name}.ts`),
    outdir: WORKSPACE,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["hubwright", "octokit", "@octokit/rest"],
  });
  const run = (name: Name | "plugin", ...work: string[]): Measurement =>
    JSON.parse(execFileSync(process.execPath, [`${WORKSPACE}/${name}.js`, url, ...work], { encoding: "utf8" }));
  const times = (rounds: number, ...work: string[]) => medians(CONTENDERS, rounds, (name) => run(name, ...work).time);

  const coldStart = (name: Name | "plugin"): number => {
    const start = performance.now();
    run(name, "cold");
    return performance.now() - start;
  };

  const memory = (): Row[] => {
    const cases = (["hubwright", "fetch"] as const).flatMap((name) =>
      [20_000, 200_000].map((count) => ({ name, count })),
    );
    const results = interleave(cases, 3, ({ name, count }) => run(name, "iterate", `issues-${count}-latency-0`));
    const row = (work: string, unit: string, pick: (one: Measurement) => number, most: number): Row => {
      const [few = 0, many = 0, , floor = 0] = results.map((all) => median(all.map(pick)));
      return {
        work,
        unit,
        figures: { hubwright: many, fetch: floor },
        goals: [{ against: "its own for 20,000", ratio: many / few, most }],
      };
    };
    return [
      row("Iterating 200,000 issues, peak memory", "MB", (one) => one.peakMemory, 1.25),
      // The server has the pages of the shorter list ready and makes the others, so the clock would time that too.
      row("The same, CPU", "ms", (one) => one.cpu, 10),
    ];
  };

  const drift = (): Row[] => {
    const lists = ["issues-5000-latency-0", "issues-5000-latency-0-drift"];
    const [clean = 0, drifting = 0] = interleave(lists, 9, (list) => run("hubwright", "iterate", list).time).map(
      median,
    );
    const goals = [{ against: "clean replies", ratio: drifting / clean, most: 2 }];
    return [
      { work: "5,000 issues, each with three kinds of drift", unit: "ms", figures: { hubwright: drifting }, goals },
    ];
  };

  const plugin = (): Row[] => {
    const row = (work: string, rounds: number, measure: (name: "plugin" | "rest") => number): Row => {
      const [hubwright = 0, rest = 0] = interleave(["plugin", "rest"] as const, rounds, measure).map(median);
      const goals = [{ against: "`@octokit/rest` alone", ratio: hubwright / rest }];
      return { work: `\`@octokit/rest\` with the plugin: ${work}`, unit: "ms", figures: { hubwright, rest }, goals };
    };
    return [
      row("cold start", 15, coldStart),
      row("CPU per call", 3, (name) => run(name, "warm").time),
      row("5,000 issues", 5, (name) => run(name, "iterate", "issues-5000-latency-0", "100").time),
    ];
  };

  return {
    cold: () => [
      compare("Cold start: process, import, one `repos.get`", "ms", medians(CONTENDERS, 31, coldStart), {
        octokit: 1,
        rest: 1,
      }),
    ],
    warm: () => [compare("Warm `repos.get`, CPU per call", "ms", times(5, "warm"), { rest: 1.2 })],
    pages: () => [
      compare("5,000 issues, 100 a page", "ms", times(11, "iterate", "issues-5000-latency-0", "100"), {
        rest: 0.55,
        fetch: 1.15,
      }),
    ],
    defaults: () => [
      compare("1,000 issues, every default, 50 ms latency", "ms", times(3, "iterate", "issues-1000-latency-50"), {
        rest: 0.4,
      }),
    ],
    parallel: () => [
      compare(
        "50 pages, 100 ms latency, `all({ concurrency: 4 })`",
        "ms",
        times(3, "collect", "issues-5000-latency-100"),
        { rest: 0.35 },
      ),
    ],
    memory,
    drift,
    plugin,
  };
}
