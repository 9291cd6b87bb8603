import type { RepoParams } from "../../../client/request/repository.js";

/** The parameters of `issues.listChanged` and the other lists of changes. */
export type ListChangedParams = RepoParams & {
  /** The `checkpoint` of an earlier run of this method on this repository. */
  from?: string | undefined;
  /** Where a first run starts. It has no effect beside `from`. Default: the beginning. */
  since?: string | Date | undefined;
};
