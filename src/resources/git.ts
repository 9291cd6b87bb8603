import type { RequestOptions } from "../client/contracts/options.js";
import type { Paginator } from "../client/pagination/page.js";
import type { GitRef } from "../models/generated/types/index.js";
import { GitBase } from "./generated/git.js";
import { setRef } from "./jobs/git/refs.js";
import { listTree } from "./jobs/git/trees.js";
import type { GitListTreeParams, GitSetRefParams, GitTreeEntry } from "./jobs/git/types.js";
import { onePage } from "./jobs/one-page.js";

export class Git extends GitBase {
  /** Points a branch or a tag at `sha`: the ref is created, or moved. Only `force` lets it lose commits. */
  setRef(params: GitSetRefParams, options?: RequestOptions): Promise<GitRef> {
    return setRef(this.connection, params, options);
  }

  /** Every entry below a tree, beyond the size at which GitHub cuts a recursive `getTree`. */
  listTree(params: GitListTreeParams, options?: RequestOptions): Paginator<GitTreeEntry> {
    return onePage(this.connection, "tree", listTree, params, options);
  }
}
