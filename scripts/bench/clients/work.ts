// What a contender's process does. Its arguments: the server's URL, the work, and the work's own.

/** One library, used as its own docs would have it. */
export interface Contender {
  getRepository(repo: string): Promise<{ name: string }>;
  /** One at a time. Without `perPage`, the library's default applies. */
  iterateIssues(repo: string, perPage?: number): AsyncIterable<{ number: number }>;
  /** All at once, 100 a page, as quickly as the library can. */
  collectIssues(repo: string): Promise<{ number: number }[]>;
}

export interface Measurement {
  /** Milliseconds. */
  time: number;
  /** Megabytes. */
  peakMemory: number;
}

const WARM_UP_CALLS = 1000;
const TIMED_CALLS = 2000;

export const [baseUrl = "", work = "", repo = "widget", perPage] = process.argv.slice(2);

export async function perform(contender: Contender): Promise<void> {
  if ((await contender.getRepository("widget")).name !== "hello-world") throw new Error("Got the wrong repository");
  let time = 0;
  if (work === "warm") time = await cpuPerCall(contender);
  else if (work !== "cold") time = await walk(contender);
  const measurement: Measurement = { time, peakMemory: process.resourceUsage().maxRSS / 1024 };
  // Some contenders keep a timer, and would be timed for that.
  process.stdout.write(JSON.stringify(measurement), () => process.exit());
}

async function cpuPerCall(contender: Contender): Promise<number> {
  for (let call = 0; call < WARM_UP_CALLS; call++) await contender.getRepository("widget");
  const before = process.cpuUsage();
  for (let call = 0; call < TIMED_CALLS; call++) await contender.getRepository("widget");
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000 / TIMED_CALLS;
}

async function walk(contender: Contender): Promise<number> {
  const start = performance.now();
  const issues =
    work === "collect"
      ? await contender.collectIssues(repo)
      : contender.iterateIssues(repo, Number(perPage) || undefined);
  let count = 0;
  for await (const { number } of issues) if (number !== ++count) throw new Error(`Issue ${count} came as ${number}`);
  if (!repo.startsWith(`issues-${count}-`)) throw new Error(`Got ${count} items of ${repo}`);
  return performance.now() - start;
}
