import type { Connection } from "../../../client/connection.js";
import type { Operation } from "../../../client/contracts/operation.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { Call } from "../../../client/contracts/results.js";
import { startCall } from "../../../client/replies/call.js";
import type { RepoParams } from "../../../client/request/repository.js";
import { checkParams, Job } from "../job.js";
import { writeOnce } from "../write-once.js";

interface StateChange {
  method: string;
  operations: () => { get: Operation; update: Operation };
  /** The path's parameter, and then the body's that a caller may give. */
  names: readonly [number: string, ...fields: string[]];
  state: "open" | "closed";
}

/** Closes or reopens an issue or a pull request. */
export function setState<T extends { state: string }>(
  connection: Connection,
  { method, operations, names, state }: StateChange,
  params: RepoParams,
  options: RequestOptions | undefined,
): Call<T> {
  return startCall(async () => {
    checkParams(method, params, names);
    const job = new Job(connection, params, options);
    const fields: Record<string, unknown> = { ...params, state };
    return writeOnce(job, {
      send: () => job.main<T>(operations().update, fields).withResponse(),
      find: async () => {
        const now = await job.call<T>(operations().get, { [names[0]]: fields[names[0]] }).withResponse();
        const hasReason = !fields.state_reason || fields.state_reason === Reflect.get(now.data, "state_reason");
        return now.data.state === state && hasReason ? now : undefined;
      },
    });
  });
}
