import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";

/** A process and all that it has started. Each is remembered, since one whose parent has died cannot be traced. */
export class ProcessTree {
  #members: Set<number>;

  constructor(root: number) {
    this.#members = new Set([root]);
  }

  /** Looks again, and gives the processes that are running. */
  scan(): number[] {
    const parents = runningProcesses();
    const members = new Set([...this.#members].filter((pid) => (parents ? parents.has(pid) : send(pid, 0))));
    for (const member of members) for (const [pid, parent] of parents ?? []) if (parent === member) members.add(pid);
    this.#members = members;
    return [...members];
  }

  signal(name: NodeJS.Signals): void {
    for (const pid of this.scan()) send(pid, name);
  }
}

/** False if the process has just ended, or is another user's. */
function send(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** Each process's parent, or `undefined` where the system does not say. Zombies have ended, and are left out. */
function runningProcesses(): Map<number, number> | undefined {
  if (process.platform === "win32") return undefined;
  try {
    // Slim Linux images have no `ps`.
    const lines = process.platform === "linux" ? linesFromProc() : linesFromPs();
    const rows = lines.map((line) => line.trim().split(/\s+/)).filter(([, state]) => state && !state.startsWith("Z"));
    return new Map(rows.map(([pid, , parent]) => [Number(pid), Number(parent)]));
  } catch {
    return undefined;
  }
}

function linesFromPs(): string[] {
  return execFileSync("ps", ["-A", "-o", "pid=", "-o", "state=", "-o", "ppid="], { encoding: "utf8" }).split("\n");
}

function linesFromProc(): string[] {
  return readdirSync("/proc")
    .filter((name) => /^\d+$/.test(name))
    .map((pid) => {
      try {
        // The program's name, in brackets, can hold anything.
        return readFileSync(`/proc/${pid}/stat`, "latin1").replace(/\(.*\)/s, "");
      } catch {
        return "";
      }
    });
}
