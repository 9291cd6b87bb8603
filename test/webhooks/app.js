// The app that scenarios.ts talks to, on every kind of server. A delivery's payload says how its handler behaves.
import { Webhooks } from "hubwright/webhooks";

export function createApp() {
  const log = [];
  const webhooks = new Webhooks({
    secret: ["new secret", "old secret"],
    onError: (error, { id }) => log.push(`${id} error: ${error.message}`),
  });
  webhooks.on("repository_dispatch", async ({ id, payload }) => {
    const { wait, failures = 0, note = "" } = payload.client_payload;
    log.push(`${id} started${note}`);
    if (wait) await new Promise((resolve) => setTimeout(resolve, wait));
    if (log.filter((line) => line === `${id} started`).length <= failures && failures > 0) throw new Error("private");
    log.push(`${id} ended`);
  });
  return { webhooks, log };
}
