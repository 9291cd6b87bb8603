// What a contender's process does. Its arguments: the server's URL, the work, and the work's own.

/** One library, used as its own docs would have it. */
export interface Contender {
  getRepository(repo: string): Promise<{ name: string }>;
  /** One at a time. Without `perPage`, the library's default applies. */
  iterateIssues(repo: string, perPage?: number): AsyncIterable<{ number: number }>;
  /** Like `iterateIssues`, with `stable` and through `map`. */
  mapIssues?(repo: string): AsyncIterable<{ number: number }>;
  /** All at once, 100 a page, with `concurrency` if the library has it. */
  collectIssues(repo: string, concurrency?: number): Promise<{ number: number }[]>;
}

export interface Measurement {
  /** Milliseconds. */
  time: number;
  /** Milliseconds of CPU, for all of the work. */
  cpu: number;
  /** Megabytes. */
  peakMemory: number;
}

const WARM_UP_CALLS = 4000;
const TIMED_CALLS = 4000;
/** Milliseconds. */
const LONGEST_REPEAT = 3000;

export const [baseUrl = "", work = "", repo = "widget", setting] = process.argv.slice(2);

export async function perform(contender: Contender): Promise<void> {
  if ((await contender.getRepository("widget")).name !== "hello-world") throw new Error("Got the wrong repository");
  const before = process.cpuUsage();
  let time = 0;
  if (work === "warm") time = await cpuPerCall(contender);
  else if (work !== "cold") time = await walk(contender);
  const measurement: Measurement = { time, cpu: cpuSince(before), peakMemory: process.resourceUsage().maxRSS / 1024 };
  // Some contenders keep a timer, and would be timed for that.
  process.stdout.write(JSON.stringify(measurement), () => process.exit());
}

async function cpuPerCall(contender: Contender): Promise<number> {
  await repeatCall(contender, WARM_UP_CALLS);
  const before = process.cpuUsage();
  const calls = await repeatCall(contender, TIMED_CALLS);
  return cpuSince(before) / calls;
}

function cpuSince(before: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Gives the number of calls made, which is fewer for a library that sleeps between them. */
async function repeatCall(contender: Contender, most: number): Promise<number> {
  const deadline = performance.now() + LONGEST_REPEAT;
  let calls = 0;
  for (; calls < most && performance.now() < deadline; calls++) await contender.getRepository("widget");
  return calls;
}

async function walk(contender: Contender): Promise<number> {
  const start = performance.now();
  const value = Number(setting) || undefined;
  const issues =
    work === "collect"
      ? await contender.collectIssues(repo, value)
      : work === "map" && contender.mapIssues
        ? contender.mapIssues(repo)
        : contender.iterateIssues(repo, value);
  let count = 0;
  for await (const { number } of issues) if (number !== ++count) throw new Error(`Issue ${count} came as ${number}`);
  if (!repo.startsWith(`issues-${count}-`)) throw new Error(`Got ${count} items of ${repo}`);
  return performance.now() - start;
}
