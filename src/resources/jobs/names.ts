// Names, refs and paths as people type them, made fit to send.
import { ArgumentError } from "../../errors/index.js";
import { checkText } from "./job.js";

/** A name without the line ends that a CRLF script or a command's output leaves around it. */
export function readName(parameter: string, value: unknown): string {
  const name = typeof value === "string" ? value.replace(/^[\r\n]+|(?<![\r\n])[\r\n]+$/g, "") : value;
  checkText(parameter, name);
  if (/[\r\n]/.test(name)) throw new ArgumentError(parameter, `"${parameter}" has a line break in it.`);
  return name;
}

export function readOptionalName(parameter: string, value: unknown): string | undefined {
  return value === undefined ? undefined : readName(parameter, value);
}

/** `topic`, from that or from `heads/topic` or `refs/heads/topic`. */
export function branchName(ref: string): string {
  return ref.replace(/^(refs\/)?heads\//, "");
}

/** Refuses a name that Git does not allow for a ref. */
export function checkRefName(parameter: string, name: string): void {
  if (/[\p{Cc} ~^:?*[\\]|\.\.|@\{|(^|\/)([./]|$)|\.lock(\/|$)|\.$/u.test(name)) {
    throw new ArgumentError(parameter, `"${parameter}" is not a name that Git allows.`);
  }
}

/** A branch's own name, from any of its spellings. */
export function readBranch(parameter: string, value: unknown): string {
  const name = branchName(readName(parameter, value));
  checkRefName(parameter, name);
  if (/^(refs\/|HEAD$)/.test(name)) throw new ArgumentError(parameter, `"${parameter}" must name a branch.`);
  return name;
}

/** A path in a repository as Git spells it: `./docs//a.md` is `docs/a.md`, and the root is `""`. */
export function readPath(parameter: string, value: unknown): string {
  if (value === "") return value;
  checkText(parameter, value);
  const segments = value.split("/").filter((segment) => segment !== "" && segment !== ".");
  // Git allows a line break in a name, so dropping it could name another file. macOS keeps a folder's icon in "Icon\r".
  if (segments.some((segment) => /[\r\n]/.test(segment) && segment !== "Icon\r")) {
    throw new ArgumentError(parameter, `"${parameter}" has a line break in it.`);
  }
  return segments.join("/");
}
