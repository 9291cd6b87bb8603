import { GitHubError } from "../../errors/index.js";
import { oneLine } from "../../support/text.js";

/** `extractArtifact` refused an artifact. The folder is as it was. */
export class ArtifactError extends GitHubError {
  static override readonly name: string = "ArtifactError";

  readonly code:
    | "not_found"
    | "expired"
    | "wrong_digest"
    | "corrupt"
    | "unsafe_path"
    | "conflict"
    | "too_large"
    | "too_many_files";

  constructor(code: ArtifactError["code"], message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** @internal A name from an artifact, made fit for a message. */
export function quote(name: string): string {
  return `"${oneLine(name, 200)}"`;
}
