import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { PaginationError } from "../../../errors/index.js";
import type { GitTree } from "../../../models/generated/types/index.js";
import { checkParams, Job } from "../job.js";
import { readName } from "../names.js";
import { GET_TREE } from "../narrow-operations.js";
import type { Listing } from "../one-page.js";
import type { GitListTreeParams, GitTreeEntry } from "./types.js";

export const DIRECTORY = "040000";

const MOST_REQUESTS = 20_000;
const MOST_ENTRIES = 5_000_000;
/** Up to this many directories are read one by one, which spares a large repository its whole tree. */
const FEW = 3;

export function listTree(
  connection: Connection,
  params: GitListTreeParams,
  options: RequestOptions | undefined,
): Promise<Listing<GitTreeEntry>> {
  checkParams("git.listTree", params, ["tree_sha"]);
  return readTree(new Job(connection, params, options), readName("tree_sha", params.tree_sha));
}

/** The entries below a tree, each directory before what it holds. Directories that are not in `only` may be left unread. */
export async function readTree(job: Job, root: string, only?: ReadonlySet<string>): Promise<Listing<GitTreeEntry>> {
  const items: GitTreeEntry[] = [];
  let incomplete = false;
  let requests = 0;
  const read = async (tree_sha: string, prefix: string, recursive: boolean): Promise<Listing<GitTreeEntry>> => {
    if (++requests > MOST_REQUESTS || items.length > MOST_ENTRIES) {
      throw new PaginationError(`The tree does not end within ${MOST_REQUESTS} requests and ${MOST_ENTRIES} entries.`);
    }
    const query = { tree_sha, recursive: recursive ? 1 : undefined };
    const { data, ...response } = await job.call<GitTree>(GET_TREE, query).withResponse();
    if (recursive && data.truncated) return read(tree_sha, prefix, false);
    incomplete ||= data.truncated;
    for (const entry of data.tree) {
      const path = prefix + entry.path;
      items.push({ ...entry, path });
      if (!recursive && entry.mode === DIRECTORY && only?.has(path) !== false)
        await read(entry.sha, `${path}/`, isDeep);
    }
    return { items, incomplete, data, response };
  };
  const isDeep = !only || only.size > FEW;
  return read(root, "", isDeep);
}
