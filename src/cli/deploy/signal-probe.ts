import { spawn } from "node:child_process";

export interface SignalProbe {
  /** Ask once, after a signal. */
  sawSignal(): Promise<boolean>;
  stop(): void;
}

/**
 * Starts an idle `cat` in our process group, and gives a way to ask whether a signal went to the whole group.
 *
 * Ctrl-C reaches the command by itself, and many tools take a second one as "skip the clean-up"; `kill`
 * reaches us alone. Node does not tell the two apart, but `cat` does: a signal to the group ends it, so it no longer echoes.
 */
export function startSignalProbe(): SignalProbe {
  // A Windows console sends its events to every process on it.
  if (process.platform === "win32") return { sawSignal: async () => true, stop() {} };

  const cat = spawn("cat", { stdio: ["pipe", "pipe", "ignore"] });
  const answer = new Promise<boolean>((resolve) => {
    cat.stdout.once("data", () => resolve(false));
    cat.once("exit", (_, signal) => resolve(signal !== null));
    // On a system without `cat`, twice is better than never.
    cat.on("error", () => resolve(false));
  });
  cat.stdin.on("error", () => {});
  return {
    sawSignal() {
      cat.stdin.write("\n");
      return answer;
    },
    stop: () => cat.stdin.end(),
  };
}
