import { execFileSync } from "node:child_process";
import { buildSync } from "esbuild";
import { median, type Row, WORKSPACE } from "../table.js";

/** `octokit` stands for `@octokit/webhooks`, which it includes. */
export function webhookRows(): Row[] {
  const outfile = `${WORKSPACE}/webhooks.js`;
  const entryPoints = ["scripts/bench/clients/webhooks.ts"];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    external: ["hubwright", "@octokit/webhooks"],
  });
  return Object.entries({ node: "a Node server", fetch: "the `fetch` handler" }).map(([mount, label]) => {
    const runs = Array.from({ length: 3 }, (): number[] =>
      JSON.parse(execFileSync(process.execPath, [outfile, mount], { encoding: "utf8" })),
    );
    const [hubwright = 0, octokit = 0] = [0, 1].map((index) => median(runs.map((run) => run[index] as number)));
    return {
      work: `Webhook deliveries a second of CPU, on ${label}, validation on`,
      unit: "/s",
      figures: { hubwright, octokit },
      ratios: [{ against: "the CPU of `@octokit/webhooks`", ratio: octokit / hubwright }],
    };
  });
}
