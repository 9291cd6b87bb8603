import type { RepoParams } from "../../../client/request/repository.js";
import type { CommitCheck } from "../../../errors/index.js";

export interface ReposWaitForChecksParams extends RepoParams {
  /** A commit, a branch or a tag. The wait stays with the commit that it names at the start. */
  ref: string;
  /** The names to wait for. Each must appear and pass, and no other counts. Default: all that appear. */
  only?: readonly string[] | undefined;
  /** In place of `only`: a branch. The checks that its protection and rulesets require count, from the apps that they name. */
  requiredBy?: string | undefined;
  /** Names that do not count, such as that of the job that is waiting. Jobs that need one of these are not waited for. */
  ignore?: readonly string[] | undefined;
  /** Called after each poll, with the checks that count. */
  onProgress?: ((checks: CommitCheck[]) => void) | undefined;
}
