import { CommanderError } from "commander";
import { ArgumentError, RateLimitError } from "../index.js";
import { inFlagTerms } from "./advice.js";

/** Scripts depend on these, so a code never changes its meaning. */
export const EXIT = {
  ok: 0,
  failed: 1,
  usage: 2,
  noQuota: 3,
  timedOut: 4,
  // `deploy` leaves the low codes to its command, and uses these as `env` and `timeout` do.
  deployFailed: 125,
  cannotRun: 126,
  notFound: 127,
} as const;

/** An end that the command has chosen a message and an exit code for. */
export class Failure extends Error {
  readonly exitCode: number;

  constructor(message: string, exitCode: number) {
    super(message);
    this.exitCode = exitCode;
  }
}

export function usageError(message: string): Failure {
  return new Failure(message, EXIT.usage);
}

/** For `exitOverride`: the parser throws instead of exiting, with `exitCode` unless all is well. */
export function exitWith(exitCode: number): (error: CommanderError) => never {
  return (error) => {
    throw new CommanderError(error.exitCode === 0 ? EXIT.ok : exitCode, error.code, error.message);
  };
}

export function exitCodeOf(error: unknown): number {
  if (error instanceof Failure) return error.exitCode;
  if (error instanceof ArgumentError) return EXIT.usage;
  return error instanceof RateLimitError ? EXIT.noQuota : EXIT.failed;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? inFlagTerms(error) : String(error);
}
