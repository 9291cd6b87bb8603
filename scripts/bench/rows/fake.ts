import { execFileSync } from "node:child_process";
import { buildSync } from "esbuild";
import { interleave, median, type Row, WORKSPACE } from "../table.js";

export function fakeRows(): Row[] {
  const outfile = `${WORKSPACE}/fake.js`;
  buildSync({
    entryPoints: ["scripts/bench/fake/client.ts"],
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["hubwright"],
  });
  const run = (issues: number): number => Number(execFileSync(process.execPath, [outfile, String(issues)]));
  const [start = 0, few = 0, many = 0] = interleave([0, 1000, 10_000], 5, run).map(median);
  return [
    {
      work: "A new fake with one repository, CPU",
      unit: "ms",
      figures: { hubwright: start },
      ratios: [],
    },
    {
      work: "Seeding and listing 10,000 issues in the fake, CPU",
      unit: "ms",
      figures: { hubwright: many },
      ratios: [{ against: "its own for 1,000", ratio: many / few }],
    },
  ];
}
