import { constants } from "node:os";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;
/** `npx` and `timeout` pass on a signal that we also get directly. So soon after the first, it is the same one. */
const ECHO_WINDOW = 500;

/** Keeps the signals that would end this process from doing so. Gives the function that undoes it. */
export function trapSignals(onFirst: (signal: NodeJS.Signals) => void, onRepeat: () => void): () => void {
  let firstAt: number | undefined;
  const listener = (signal: NodeJS.Signals): void => {
    if (firstAt === undefined) {
      firstAt = performance.now();
      onFirst(signal);
    } else if (performance.now() - firstAt > ECHO_WINDOW) onRepeat();
  };
  for (const signal of STOP_SIGNALS) process.on(signal, listener);
  return () => {
    for (const signal of STOP_SIGNALS) process.off(signal, listener);
  };
}

/** The code that a shell reports for a process that `signal` ended. */
export function exitCodeFor(signal: NodeJS.Signals): number {
  return 128 + constants.signals[signal];
}

/** Ends this process by an untrapped `signal`. A shell goes on with its script after a mere exit code. */
export function dieBy(signal: NodeJS.Signals): never {
  // SIGQUIT would dump core, and the token with it.
  if (signal !== "SIGQUIT" && process.platform !== "win32") process.kill(process.pid, signal);
  // A container's first process survives that.
  process.exit(exitCodeFor(signal));
}
