import { type AdviceCode, adviceOf } from "../errors/advice-code.js";

/** The library's messages advise a program. This is the same advice for a command line. */
const FOR_THE_COMMAND: Record<AdviceCode, string> = {
  "pass-option": "",
  "repository-forms": "Give the repository as OWNER/NAME or a URL.",
  "max-wait": "too long to wait",
  "replace-asset": "Pass --replace to change it.",
  "rename-asset": "Give one another name.",
};

/** An error's message, with its advice in terms of the command's flags. */
export function inFlagTerms(error: Error): string {
  const advice = adviceOf(error);
  return advice ? error.message.replace(advice.text, FOR_THE_COMMAND[advice.code]).trimEnd() : error.message;
}
