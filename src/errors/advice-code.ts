// Some messages advise a program to pass an option. A code on the error lets the command name its own flag instead.

export type AdviceCode = "pass-option" | "repository-forms" | "max-wait" | "replace-asset" | "rename-asset";

interface Advice {
  code: AdviceCode;
  /** The part of the message that holds the advice. */
  text: string;
}

export function withAdvice<E extends Error>(error: E, code: AdviceCode, text: string): E {
  return Object.defineProperty(error, "advice", { value: { code, text } satisfies Advice });
}

export function adviceOf(error: Error): Advice | undefined {
  return (error as { advice?: Advice }).advice;
}
