import type { RequestOptions } from "../client/contracts/options.js";
import type { Call } from "../client/contracts/results.js";
import type { PullRequest } from "../models/generated/types/index.js";
import { operations } from "./generated/operations/pulls.js";
import { PullsBase } from "./generated/pulls.js";
import { setState } from "./jobs/issues/set-state.js";
import type { PullsCloseParams } from "./jobs/issues/types.js";

export class Pulls extends PullsBase {
  /** Closes a pull request without merging it. */
  close(params: PullsCloseParams, options?: RequestOptions): Call<PullRequest> {
    const change = { method: "pulls.close", operations, names: ["pull_number"], state: "closed" } as const;
    return setState(this.connection, change, params, options);
  }
}
