import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { EXIT, Failure } from "../exit.js";
import { exitCodeFor } from "../signals.js";
import { ProcessTree } from "./process-tree.js";
import { type SignalProbe, startSignalProbe } from "./signal-probe.js";

/** How long the processes that outlive an interrupted command have, before they are sent SIGTERM. */
const ORPHAN_GRACE = 5000;
const POLL_INTERVAL = 50;

/**
 * The user's command. It has no shell, and stays in our process group with our stdio, so that
 * prompts, Ctrl-Z and a kill of the group work as if it had been run directly.
 */
export class Child {
  /** How it failed, or `undefined` for exit code 0. Arguments can be secret, so the message has none. */
  readonly ended: Promise<Failure | undefined>;
  readonly #probe: SignalProbe;
  #tree: ProcessTree | undefined;
  #hasEnded = false;

  constructor(file: string, args: readonly string[], variables: Record<string, string>) {
    this.ended = new Promise<Failure | undefined>((resolve, reject) => {
      const child = spawn(file, args, { stdio: "inherit", env: { ...process.env, ...variables } });
      if (child.pid !== undefined) this.#tree = new ProcessTree(child.pid);
      child.on("error", reject);
      child.once("exit", (code, signal) => resolve(failureOf(code, signal)));
    })
      .catch((error) => startFailure(file, error))
      .finally(() => {
        this.#hasEnded = true;
        this.#probe.stop();
      });
    // Started second, so that it cannot see a signal that the command came too late for.
    this.#probe = startSignalProbe();
  }

  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** Sees that the command and all it has started get `signal` once, and resolves when they have gone. */
  async stop(signal: NodeJS.Signals): Promise<void> {
    const tree = this.#tree;
    if (tree === undefined || this.#hasEnded) return;
    tree.scan();
    if (!(await this.#probe.sawSignal())) tree.signal(signal);
    await this.ended;
    // A script's background jobs ignore SIGINT.
    const reminder = signal === "SIGTERM" ? undefined : setTimeout(() => tree.signal("SIGTERM"), ORPHAN_GRACE);
    while (tree.scan().length > 0) await sleep(POLL_INTERVAL);
    clearTimeout(reminder);
  }

  kill(): void {
    this.#tree?.signal("SIGKILL");
  }
}

function failureOf(code: number | null, signal: NodeJS.Signals | null): Failure | undefined {
  if (signal !== null) return new Failure(`The command was ended by ${signal}.`, exitCodeFor(signal));
  return code ? new Failure(`The command exited with ${code}.`, code) : undefined;
}

function startFailure(file: string, { code }: NodeJS.ErrnoException): Failure {
  if (code !== "ENOENT") return new Failure(`The command cannot be run (${code}).`, EXIT.cannotRun);
  if (file.endsWith("\r")) {
    return new Failure(
      "The command was not found. Its name ends in a carriage return: save the script with LF line ends.",
      EXIT.notFound,
    );
  }
  const hint = /\s/.test(file) ? " There is no shell: give each word as its own argument, or use sh -c." : "";
  return new Failure(`The command was not found.${hint}`, EXIT.notFound);
}
