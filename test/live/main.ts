// `npm run test:live`: the contract on a scratch repository. It exits with 1 for a failed scenario or clean-up, with 2
// when it refuses to start, and with 128 and the signal's number when it is stopped.
import { constants } from "node:os";
import { inspect } from "node:util";
import { Client, type ClientOptions, type RateLimitEvent } from "hubwright";
import { cleanUp } from "../contract/clean-up.js";
import { SCENARIOS } from "../contract/index.js";
import { newRunId, openSandbox, type Run, Skip } from "../contract/sandbox.js";
import { checkRepository, readSettings, USAGE } from "./settings.js";

/** A `fetch` that can be closed. A request under way is let finish, so that no write lands after the clean-up. */
function closableFetch() {
  const pending = new Set<Promise<Response>>();
  let isClosed = false;
  return {
    fetch(url: string, init: RequestInit): Promise<Response> {
      if (isClosed) return Promise.reject(new Error("The run has ended."));
      const reply = fetch(url, init).finally(() => pending.delete(reply));
      pending.add(reply);
      return reply;
    },
    async close(): Promise<void> {
      isClosed = true;
      await Promise.allSettled(pending);
    },
  };
}

function explain(error: any): string {
  const show = (value: unknown) => inspect(value, { depth: 5, maxStringLength: 500, maxArrayLength: 20 });
  const place = /test[\\/]contract[\\/]scenarios[\\/][^\s)]+/.exec(error.stack) ?? [];
  const values = "expected" in error ? [`Expected: ${show(error.expected)}`, `Received: ${show(error.actual)}`] : [];
  return [error.message, ...place, ...values].join("\n").replace(/^/gm, "      ");
}

/** Plays the scenarios one by one, as GitHub asks of writes, and says whether none failed. */
async function playAll(run: Run, scenarios: typeof SCENARIOS, signal: AbortSignal): Promise<boolean> {
  const sandbox = openSandbox(run);
  const stopped = new Promise((resolve) => signal.addEventListener("abort", resolve));
  const counts = { passed: 0, skipped: 0, failed: 0 };
  for (const { title, play } of scenarios) {
    try {
      await Promise.race([play(sandbox), stopped]);
      if (signal.aborted) break;
      counts.passed++;
      console.log(`ok    ${title}`);
    } catch (error) {
      counts[error instanceof Skip ? "skipped" : "failed"]++;
      console.log(
        error instanceof Skip ? `skip  ${title}\n      ${error.message}` : `FAIL  ${title}\n${explain(error)}`,
      );
    }
  }
  console.log(`${counts.passed} passed, ${counts.skipped} skipped, ${counts.failed} failed, of ${scenarios.length}.`);
  return counts.failed === 0;
}

function onRateLimit({ retryAfter }: RateLimitEvent): void {
  console.log(`      A rate limit holds for ${Math.ceil(retryAfter / 1000)} s.`);
}

async function prepare() {
  const {
    baseUrl,
    repo,
    token,
    secondToken,
    isLoopback,
    only = "",
    clean,
  } = readSettings(process.argv.slice(2), process.env);
  const scenarios = clean ? [] : SCENARIOS.filter(({ title }) => title.includes(only));
  if (!clean && scenarios.length === 0) throw new Error(`No scenario has "${only}" in its title.`);
  // On GitHub, a run waits out a rate limit. A server on loopback has no need of pacing, and does not lag.
  const rateLimit = isLoopback ? { writeInterval: 0 } : { maxWait: 3_600_000 };
  const times = isLoopback ? { interval: 50, patience: 2_000 } : { interval: 3_000, patience: 90_000 };
  const connect = (options?: ClientOptions) => new Client({ auth: token, baseUrl, rateLimit, ...options });
  const run: Run = { github: connect({ hooks: { onRateLimit } }), repo, id: clean ?? newRunId(), ...times };
  if (secondToken) run.withToken = (which, options) => connect({ ...options, auth: [token, secondToken][which] });
  await checkRepository(run.github, repo);
  console.log(`Run ${run.id} on ${repo} at ${new URL(baseUrl).host}.`);
  return { run, scenarios, connect };
}

const { run, scenarios, connect } = await prepare().catch((error) => {
  console.error(`Nothing was written. ${error.message}\n\n${USAGE}`);
  process.exit(2);
});

// Ctrl-C comes twice, from the terminal and through npm, so a later signal must not end the clean-up.
const stop = new AbortController();
for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(name, () => stop.abort(128 + constants.signals[name]));
}
// Ctrl-C also ends a program that reads this output, such as tee.
process.stdout.on("error", () => {});

let hasPassed = true;
if (scenarios.length > 0) {
  const drift = new Set<string>();
  const { fetch, close } = closableFetch();
  const github = connect({
    fetch,
    hooks: {
      onDrift: ({ operation, path, kind }) => drift.add(`${operation} ${path.replace(/\[\d+\]/g, "[]")}: ${kind}`),
      onRateLimit,
    },
  });
  hasPassed = await playAll({ ...run, github }, scenarios, stop.signal);
  await close();
  for (const line of drift) console.log(`drift ${line}`);
}

const again = `npm run test:live -- --clean ${run.id}`;
console.log(`Cleaning up. Ctrl-C does not stop this. If it is killed, run: ${again}`);
const left = await cleanUp(run);
console.log(left.length > 0 ? `These may be left:\n${left.join("\n")}\nTo try again, run: ${again}` : "Cleaned up.");
// A scenario that was stopped may still hold a timer, so the process does not end by itself.
process.stdout.write("", () => process.exit(stop.signal.reason ?? (hasPassed && left.length === 0 ? 0 : 1)));
