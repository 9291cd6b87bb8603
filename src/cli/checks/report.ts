import type { CommitCheck } from "../../index.js";
import { inline } from "../output/escape.js";
import { bar, type Color, columns, duration, paint } from "../output/layout.js";

/** In the order of the table, where what needs attention comes last and so stays in view. */
const COLORS: Record<CommitCheck["state"], Color> = { passed: "green", pending: "yellow", failed: "red" };

/** A line for each check. The state comes first, so that no name can start a line with a workflow command. */
export function checksTable(checks: readonly CommitCheck[]): string {
  const rank = ({ state }: CommitCheck): number => Object.keys(COLORS).indexOf(state);
  const sorted = [...checks].sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name, "en"));
  const lines = columns(sorted.map(({ state, name, detail, url = "" }) => [state, name, detail, url].map(inline)));
  return sorted.map(({ state }, row) => `${lines[row]?.replace(state, paint(COLORS[state], state))}\n`).join("");
}

/** How far a wait has come. `only` may name checks that have not appeared yet. */
export function waitLine(checks: readonly CommitCheck[], only: readonly string[], elapsed: number): string {
  const passed = checks.filter(({ state }) => state === "passed").length;
  const open = [
    ...checks.filter(({ state }) => state !== "passed").map(({ name }) => name),
    ...only.filter((wanted) => !checks.some(({ name }) => name === wanted)),
  ];
  const total = passed + open.length;
  const awaited = open.join(", ") || (total === 0 ? "the first check" : "any further check");
  return `${bar(passed, total)} ${passed} of ${total} passed after ${duration(elapsed)}  Waiting for ${awaited}`;
}
