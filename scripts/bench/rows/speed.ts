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
  const list = (title: string, rounds: number, ...work: string[]): Row => {
    // The server makes each page when it is first asked for it.
    run("fetch", ...work);
    return compare(title, "ms", times(rounds, ...work), "fetch", "rest");
  };

  const coldStart = (name: Name | "plugin"): number => {
    const start = performance.now();
    run(name, "cold");
    return performance.now() - start;
  };

  const memory = (): Row[] => {
    const measure = (name: Name, work: string, count: number): Measurement =>
      run(name, work, `issues-${count}-latency-0`);
    const floor = measure("fetch", "iterate", 200_000);
    return Object.entries({ iterate: "in a loop", map: "with `stable` and `map`" }).flatMap(([work, title]) => {
      const [few, many] = [measure("hubwright", work, 20_000), measure("hubwright", work, 200_000)];
      const row = (name: string, unit: string, figure: "peakMemory" | "cpu"): Row => ({
        work: `200,000 issues ${title}, ${name}`,
        unit,
        figures: { hubwright: many[figure], fetch: floor[figure] },
        ratios: [{ against: "its own for 20,000", ratio: many[figure] / few[figure] }],
      });
      // The server has the pages of the shorter list ready and makes the others, so the clock would time that too.
      return [row("peak memory", "MB", "peakMemory"), row("CPU", "ms", "cpu")];
    });
  };

  const drift = (): Row[] => {
    const lists = ["issues-5000-latency-0", "issues-5000-latency-0-drift"];
    const [clean = 0, drifting = 0] = interleave(lists, 9, (list) => run("hubwright", "iterate", list).time).map(
      median,
    );
    const ratios = [{ against: "clean replies", ratio: drifting / clean }];
    return [
      { work: "5,000 issues, each with three kinds of drift", unit: "ms", figures: { hubwright: drifting }, ratios },
    ];
  };

  const plugin = (): Row[] => {
    const row = (work: string, rounds: number, measure: (name: "plugin" | "rest") => number): Row => {
      const [hubwright = 0, rest = 0] = interleave(["plugin", "rest"] as const, rounds, measure).map(median);
      const ratios = [{ against: "`@octokit/rest` alone", ratio: hubwright / rest }];
      return { work: `\`@octokit/rest\` with the plugin: ${work}`, unit: "ms", figures: { hubwright, rest }, ratios };
    };
    return [
      row("cold start", 15, coldStart),
      row("CPU per call", 3, (name) => run(name, "warm").time),
      row("5,000 issues", 5, (name) => run(name, "iterate", "issues-5000-latency-0", "100").time),
    ];
  };

  return {
    cold: () => [
      compare(
        "Cold start: process, import, one `repos.get`",
        "ms",
        medians(CONTENDERS, 25, coldStart),
        "rest",
        "octokit",
      ),
    ],
    warm: () => [compare("Warm `repos.get`, CPU per call", "ms", times(3, "warm"), "rest", "octokit")],
    pages: () => [
      list("5,000 issues, in a loop", 9, "iterate", "issues-5000-latency-0", "100"),
      list("5,000 issues, with `all()`", 9, "collect", "issues-5000-latency-0"),
    ],
    latency: () => [list("1,000 issues 50 ms away, with `all()`", 5, "collect", "issues-1000-latency-50")],
    defaults: () => [
      list("1,000 issues 50 ms away, in a loop with every default", 3, "iterate", "issues-1000-latency-50"),
    ],
    parallel: () => [
      list("50 pages 100 ms away, `all({ concurrency: 4 })`", 3, "collect", "issues-5000-latency-100", "4"),
    ],
    memory,
    drift,
    plugin,
  };
}
