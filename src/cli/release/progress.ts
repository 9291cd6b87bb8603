import type { UploadProgress } from "../../index.js";
import { inline } from "../output/escape.js";
import { bar } from "../output/layout.js";
import { canShowStatus, showStatus, tell } from "../output/stderr.js";

const REDRAW_INTERVAL = 100;
const UNITS = ["B", "kB", "MB", "GB"];

/** Tells of each file once it is sent; on a terminal, a bar shows the one under way. */
export function progressReporter(): (progress: UploadProgress) => void {
  const done = new Set<string>();
  let drawnAt = Number.NEGATIVE_INFINITY;
  return ({ name, sent, total }) => {
    if (sent === total) {
      if (!done.has(name)) tell(`Sent ${name} (${size(total)}).`);
      done.add(name);
      drawnAt = Number.NEGATIVE_INFINITY;
    } else if (canShowStatus() && performance.now() - drawnAt >= REDRAW_INTERVAL) {
      drawnAt = performance.now();
      const percent = `${Math.floor((sent / total) * 100)}%`.padStart(3);
      showStatus(`${bar(sent, total)} ${percent} of ${size(total)}  ${inline(name)}`);
    }
  };
}

function size(bytes: number): string {
  const power = Math.min(Math.floor((`${bytes}`.length - 1) / 3), UNITS.length - 1);
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${UNITS[power]}`;
}
