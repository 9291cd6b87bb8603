import type { RequestOptions } from "../client/contracts/options.js";
import type { Call } from "../client/contracts/results.js";
import { startCall } from "../client/replies/call.js";
import type { CheckRun } from "../models/generated/types/index.js";
import { ChecksBase } from "./generated/checks.js";
import type { ChecksCreateParams, ChecksUpdateParams } from "./generated/params/checks.js";
import { createInBatches, needsBatches, updateInBatches } from "./jobs/checks/annotate.js";

export class Checks extends ChecksBase {
  /**
   * Creates a check run with any number of annotations. They are sent 50 at a time, and the conclusion last.
   * @see https://docs.github.com/rest/checks/runs#create-a-check-run
   */
  override create(params: ChecksCreateParams, options?: RequestOptions): Call<CheckRun> {
    if (!needsBatches(params)) return super.create(params, options);
    return startCall(() => createInBatches(this.connection, params, options));
  }

  /**
   * Updates a check run, and adds any number of annotations. They are sent 50 at a time, and the conclusion last.
   * @see https://docs.github.com/rest/checks/runs#update-a-check-run
   */
  override update(params: ChecksUpdateParams, options?: RequestOptions): Call<CheckRun> {
    if (!needsBatches(params)) return super.update(params, options);
    return startCall(() => updateInBatches(this.connection, params, options));
  }
}
