import { execFileSync } from "node:child_process";
import { buildSync } from "esbuild";
import { medians, type Row, WORKSPACE } from "../table.js";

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
    const figures = medians(["hubwright", "octokit"], 5, (name) =>
      Number(execFileSync(process.execPath, [outfile, name, mount], { encoding: "utf8" })),
    );
    const ratio = Number(figures.octokit) / Number(figures.hubwright);
    return {
      work: `Webhook deliveries a second of CPU, on ${label}, validation on`,
      unit: "/s",
      figures,
      goals: [{ against: "the CPU of `@octokit/webhooks`", ratio, most: 1 }],
    };
  });
}
