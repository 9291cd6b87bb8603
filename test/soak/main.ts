// `npm run test:soak -- [--calls N] [--seed N]`: mixed reads, writes, queries and list walks against a
// loopback server that enforces GitHub's limits and fails a fifth of all requests. It exits with 1 on a broken promise.
import "../support/loopback-only.js";
import { getEventListeners, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Client, NotFoundError, TimeoutError } from "hubwright";
import { miscounts, type Seen } from "./accounts.js";
import { faultIn, KINDS, type Outcome, perform, type SoakCall } from "./calls.js";
import { Ledger } from "./ledger.js";
import { MINUTE } from "./limits.js";
import { pick, seededRandom } from "./random.js";
import { startServer } from "./server.js";

/** More than a client lets out at once, so that calls queue. */
const WORKERS_A_TOKEN = 12;
const REPOS_A_TOKEN = 8;

const { values } = parseArgs({
  options: { calls: { type: "string", default: "10000" }, seed: { type: "string", default: "1" } },
});
const [total, seed] = [Number(values.calls), Number(values.seed)];
const tokens = Math.min(12, Math.ceil(total / 125));
const faults: string[] = [];
process.on("unhandledRejection", (reason) => faults.push(`unhandled rejection: ${reason}`));
process.on("warning", (warning) => faults.push(`warning: ${warning.message}`));

const ledger = new Ledger();
const { server, url, tally, unfinished, entries } = await startServer(seed, ledger);
const { signal } = new AbortController();
const outcomes: Outcome[] = [];
const spending: Record<string, number> = {};

async function runToken(token: number): Promise<void> {
  const name = `soak-token-${token}`;
  const seen: Seen = { answered: new Set(), timeouts: 0 };
  const github = new Client(name, {
    baseUrl: url,
    perPage: 10,
    timeout: 2000,
    retry: { baseDelay: 1, maxDelay: 20 },
    // The minute of `readsPerMinute` cannot be scaled down.
    rateLimit: { writeInterval: MINUTE / 60, secondaryWait: MINUTE, readsPerMinute: Infinity },
    hooks: {
      onResponse: ({ headers }) => seen.answered.add(Number(headers.get("x-github-request-id"))),
      onRetry: ({ error }) => error instanceof TimeoutError && seen.timeouts++,
    },
  });
  const readQuota = () => github.rateLimit.get({}, { validation: "off", timeout: 30_000 });
  const queue: SoakCall[] = [];
  for (let id = token; id < total; id += tokens) {
    const repo = `team-${token}/r${Math.floor(seededRandom(seed, "repo", id) * REPOS_A_TOKEN)}`;
    queue.push({ id: `${id}`, kind: pick(KINDS, seededRandom(seed, "kind", id)), github, repo, signal });
  }
  const work = async () => {
    for (let call = queue.shift(); call; call = queue.shift()) outcomes.push(await perform(call, ledger));
  };
  await readQuota();
  await Promise.all(Array.from({ length: WORKERS_A_TOKEN }, work));
  await readQuota();
  seen.timeouts += outcomes.filter(({ call, error }) => call.github === github && error instanceof TimeoutError).length;
  const usage = github.rateLimit.usage();
  faults.push(...miscounts(usage, name, entries, seen));
  for (const { resource, spent } of usage.quotas) spending[resource] = (spending[resource] ?? 0) + spent;
}

/** Sockets take a moment to close. */
async function settles(isDone: () => boolean): Promise<boolean> {
  for (let tries = 0; tries < 250 && !isDone(); tries++) await sleep(20);
  return isDone();
}

async function findLeaks(): Promise<void> {
  const held = (kind: RegExp) => process.getActiveResourcesInfo().filter((name) => kind.test(name)).length;
  if (held(/Timeout/) > 0) faults.push(`${held(/Timeout/)} timers left`);
  if (getEventListeners(signal, "abort").length > 0) faults.push("a listener left on the signal");
  if (!(await settles(() => unfinished.size === 0))) faults.push(`${unfinished.size} stalled requests left open`);
  // What remains is the pool of idle sockets, which belongs to `fetch`.
  server.close().closeAllConnections();
  await once(server, "close");
  if (!(await settles(() => held(/TCP/) === 0))) faults.push(`${held(/TCP/)} sockets left`);
}

setTimeout(
  () => {
    console.log(`${total - outcomes.length} calls never settled.`);
    process.exit(1);
  },
  60 * total + 60_000,
).unref();

const startedAt = Date.now();
await Promise.all(Array.from({ length: tokens }, (_, token) => runToken(token)));
await findLeaks();

for (const outcome of outcomes) {
  const fault = faultIn(outcome, ledger);
  if (fault) faults.push(`call ${outcome.call.id} (${outcome.call.kind}) ${fault}`);
}
console.log(`${outcomes.length} calls settled in ${Math.round((Date.now() - startedAt) / 1000)} s, with seed ${seed}.`);
for (const kind of Object.keys(KINDS)) {
  const ofKind = outcomes.filter(({ call }) => call.kind === kind);
  const succeeded = ofKind.filter(({ error }) => error === undefined).length;
  console.log(`  ${kind}: ${succeeded} of ${ofKind.length} succeeded`);
  // A client that failed every call would break no other promise. Left out are the failures that a
  // busy machine adds: a timeout, and the 404 of a DELETE that was sent again after one.
  const judged = ofKind.filter(({ error }) => !(error instanceof TimeoutError || error instanceof NotFoundError));
  const floor = kind === "POST" || kind === "PATCH" ? 0.5 : 0.85;
  if (succeeded <= judged.length * floor) faults.push(`too many ${kind} calls failed`);
}
console.log("Quota spent:", spending);
console.log("Requests, by fault:", tally);
for (const [name, count] of Object.entries(tally))
  if (count === 0) faults.push(`the run was too short to meet: ${name}`);
console.log(
  faults.length === 0 ? "No promise was broken." : [`${faults.length} faults:`, ...faults.slice(0, 10)].join("\n  "),
);
process.exitCode = faults.length === 0 ? 0 : 1;
