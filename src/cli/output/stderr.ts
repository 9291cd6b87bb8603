import { inline } from "./escape.js";

const TOKEN_VARIABLE = /^(GH|GITHUB)_(ENTERPRISE_)?TOKEN$/;
const CLEAR_LINE = "\r\x1b[K";

let isStatusShown = false;

/** Says one line on stderr. The prefix also keeps Actions from reading it as a `::command`. */
export function tell(message: string): void {
  clearStatus();
  process.stderr.write(`hubwright: ${inline(withoutTokens(message))}\n`);
}

/** Whether a line on stderr can be drawn again in place. */
export function canShowStatus(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== "dumb";
}

/** Shows a line that the next one replaces. Wrapping is off for it, since a wrapped line cannot be cleared. */
export function showStatus(line: string): void {
  isStatusShown = true;
  process.stderr.write(`${CLEAR_LINE}\x1b[?7l${line}\x1b[?7h`);
}

export function clearStatus(): void {
  if (isStatusShown) process.stderr.write(CLEAR_LINE);
  isStatusShown = false;
}

/** The SDK masks its own messages; this is for a token that was mistaken for an argument. */
function withoutTokens(message: string): string {
  return Object.entries(process.env)
    .flatMap(([name, value = ""]) => (TOKEN_VARIABLE.test(name) ? [value.trim()] : []))
    .filter((token) => token.length >= 8)
    .reduce((text, token) => text.replaceAll(token, "[redacted]"), message);
}
