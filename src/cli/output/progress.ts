// How far a transfer or a wait has come, on one line of a terminal. Elsewhere nothing is shown.
// The next `tell` takes the line away, and so does `clearStatus`.
import { inline } from "./escape.js";
import { bar, duration } from "./layout.js";
import { canShowStatus, clearStatus, showStatus } from "./stderr.js";

const REDRAW_INTERVAL = 100;
const TICK = 1000;
const UNITS = ["B", "kB", "MB", "GB"];

let last = { subject: "", drawnAt: Number.NEGATIVE_INFINITY };
/** The waits under way, each as the function that gives its line. The newest one is shown. */
const waits: (() => string)[] = [];

/** Shows `state` beside what it is about. Call it as often as you like: one subject is drawn ten times a second at most. */
function showProgress(subject: string, state: string): void {
  if (!canShowStatus() || (subject === last.subject && performance.now() - last.drawnAt < REDRAW_INTERVAL)) return;
  last = { subject, drawnAt: performance.now() };
  showStatus(`${state}  ${inline(subject)}`);
}

/** Shows a bar, or only the bytes so far if the total is not known. */
export function showTransfer(name: string, bytes: number, total: number | undefined): void {
  const percent = (whole: number): string => `${Math.floor((bytes / whole) * 100)}%`.padStart(3);
  showProgress(name, total ? `${bar(bytes, total)} ${percent(total)} of ${sizeOf(total)}` : sizeOf(bytes));
}

/** Shows how many items of a list have come. */
export function showCount(name: string, items: number): void {
  showProgress(name, `${items} so far`);
}

/** Draws `line` now and every second, until the wait is ended. `redraw` shows a change at once. */
export function showWait(line: () => string): { redraw(): void; end(): void } {
  const redraw = (): void => {
    if (canShowStatus() && waits.at(-1) === line) showStatus(inline(line()));
  };
  waits.push(line);
  redraw();
  const timer = setInterval(redraw, TICK).unref();
  const end = (): void => {
    clearInterval(timer);
    waits.splice(waits.indexOf(line), 1);
    clearStatus();
  };
  return { redraw, end };
}

/** Shows what is left of a wait whose length is known. */
export function showCountdown(subject: string, milliseconds: number): void {
  const endsAt = performance.now() + milliseconds;
  const { end } = showWait(() => {
    const left = endsAt - performance.now();
    return `${bar(milliseconds - left, milliseconds)} ${duration(left)} left  ${subject}`;
  });
  setTimeout(end, milliseconds).unref();
}

/** A number of bytes, such as `5 B` or `3.0 MB`. */
export function sizeOf(bytes: number): string {
  const power = Math.min(Math.floor((`${bytes}`.length - 1) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${UNITS[power]}`;
}
