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
