// `npm run replay -- DIR`: plays recorded replies through the public methods. See docs/project/testing.md.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { oneLine } from "../../src/support/text.js";
import { groupBy } from "../generator/names.js";
import { type Recording, readRecordings } from "./recordings.js";
import { type Figure, isMet, replay } from "./replay.js";

const MOST_MISSES_SHOWN = 10;

const { recordings, showAll } = readArguments();
const { figures, edited } = await replay(recordings);

console.log(
  `${recordings.length} recordings of ${new Set(recordings.map(({ operation }) => operation)).size} operations\n`,
);
for (const figure of figures) console.log(summaryOf(figure));
printList("Set aside, as edited by their recorders", edited);
for (const { title, goal, misses } of figures) if (goal || showAll) printList(`Misses of "${title}"`, misses);
process.exitCode = figures.every(isMet) ? 0 : 1;

function readArguments(): { recordings: Recording[]; showAll: boolean } {
  try {
    const { positionals, values } = parseArgs({ allowPositionals: true, options: { all: { type: "boolean" } } });
    const [folder, ...more] = positionals;
    if (folder === undefined || more.length > 0) throw new Error("Usage: npm run replay -- DIR [--all]");
    // npm runs a script in the project's root, and says where it was called from.
    return { recordings: readRecordings(resolve(process.env.INIT_CWD ?? "", folder)), showAll: values.all === true };
  } catch (error) {
    console.error((error as Error).message);
    process.exit(2);
  }
}

function summaryOf(figure: Figure): string {
  const { title, goal, total, misses } = figure;
  const passed = total - misses.length;
  // Rounded down, so that a miss never shows as the goal.
  const share = total === 0 ? "" : `${(Math.floor((passed / total) * 10_000) / 100).toFixed(2)}%`;
  const verdict = goal && total > 0 ? `${isMet(figure) ? "meets" : "MISSES"} ${goal * 100}%` : "";
  return `${title.padEnd(33)}${`${passed} of ${total}`.padStart(16)}${share.padStart(9)}  ${verdict}`.trimEnd();
}

function printList(title: string, lines: string[]): void {
  if (lines.length === 0) return;
  const counted = groupBy(lines, (line) => line).sort(([, a], [, b]) => b.length - a.length);
  const shown = showAll ? counted : counted.slice(0, MOST_MISSES_SHOWN);
  console.log(`\n${title}:`);
  for (const [line, { length }] of shown)
    console.log(`  ${oneLine(line, 400)}${length > 1 ? ` (${length} times)` : ""}`);
  if (shown.length < counted.length) console.log(`  and ${counted.length - shown.length} more; --all shows them`);
}
