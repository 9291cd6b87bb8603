// Puts `webhooks.fetch` behind a runtime's own server, and plays the scenarios of test/webhooks against it.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { SCENARIOS } from "../webhooks/scenarios.js";

/** A module that defines `handle`, which a runtime's server calls with its own arguments. */
export const WEBHOOK_APP = `${readFileSync(new URL("../webhooks/app.js", import.meta.url), "utf8")}
  const { webhooks, log } = createApp();
  const handle = (request, ...context) =>
    request.url.endsWith("/log") ? Response.json(log) : webhooks.fetch(request, ...context);
`;

/** Waits for the server to start, and gives what went wrong, a line each. */
export async function playScenarios(port: number): Promise<string[]> {
  const url = `http://127.0.0.1:${port}`;
  for (let tries = 0; !(await fetch(`${url}/log`).catch(() => undefined)); tries++) {
    if (tries === 200) return ["its server did not start"];
    await sleep(100);
  }
  const faults: string[] = [];
  for (const { name, run } of SCENARIOS) {
    await run({ url, pass: sleep }).catch((error) => faults.push(`${name}: ${error.message}`));
  }
  return faults;
}
