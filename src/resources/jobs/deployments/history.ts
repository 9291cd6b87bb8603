import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { Paginator } from "../../../client/pagination/page.js";
import { LazyPaginator } from "../../../client/pagination/paginator.js";
import type { Deployment } from "../../../models/generated/types/index.js";
import { hasFields } from "../../../support/values.js";
import { operations } from "../../generated/operations/deployments.js";
import { checkParams, ifFound, Job } from "../job.js";
import { readFilter } from "./environment.js";
import { latestStatus } from "./statuses.js";
import type { DeploymentsCurrentParams, DeploymentsHistoryEntry } from "./types.js";

/** Small, since a page is given only when each of its deployments has had a request of its own. */
const PAGE_SIZE = 10;

export function deploymentHistory(
  connection: Connection,
  params: DeploymentsCurrentParams,
  options: RequestOptions | undefined,
): Paginator<DeploymentsHistoryEntry> {
  // The list is read later, and by then a loop may have changed the object.
  const given = hasFields(params) ? { ...params } : params;
  const prepare = (): { job: Job; list: Paginator<Deployment> } => {
    checkParams("deployments.history", given, ["environment", "task"]);
    const job = new Job(connection, given, options);
    return { job, list: job.mainList(operations().list, { ...readFilter(given), per_page: PAGE_SIZE }) };
  };
  return new LazyPaginator<DeploymentsHistoryEntry, unknown>(
    {
      async *walk({ from, limit, onTruncated }) {
        const { job, list } = prepare();
        const withStatus = async (deployment: Deployment): Promise<DeploymentsHistoryEntry> => ({
          deployment,
          status: await ifFound(latestStatus(job, deployment.id)),
        });
        let left = limit;
        for await (const page of list.pages({ from })) {
          const items = await Promise.all(page.items.slice(0, left).map(withStatus));
          left -= items.length;
          yield { ...page, items };
        }
        if (list.truncated) onTruncated();
      },
      async count(_, { onTruncated }) {
        const { list } = prepare();
        const count = await list.count();
        if (list.truncated) onTruncated();
        return count;
      },
    },
    options?.signal,
  );
}
