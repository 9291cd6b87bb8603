import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { oneLine } from "../../../support/text.js";
import { graphql } from "../graphql.js";
import { checkParams, Job } from "../job.js";
import { readName } from "../names.js";
import { LIST_COMPARED_COMMITS } from "../narrow-operations.js";
import type { Listing } from "../one-page.js";
import type { MergedPullRequest, PullsListMergedBetweenParams } from "./types.js";

const COMMIT =
  "Commit{repository{id} associatedPullRequests(first:100){totalCount nodes{id merged repository{id} mergeCommit{oid}}}}";
const REPOSITORY =
  "Repository{pullRequests(states:MERGED,first:100,orderBy:{field:UPDATED_AT,direction:DESC}){nodes{id mergeCommit{oid}}}}";
const PULL =
  "PullRequest{number node_id:id title body html_url:url merged_at:mergedAt mergeCommit{oid} author{__typename login} labels(first:100){nodes{name}} headRefName baseRefName}";

interface CommitNode {
  repository: { id: string };
  associatedPullRequests: {
    totalCount: number;
    nodes: ({ id: string; merged: boolean; repository: { id: string }; mergeCommit: { oid: string } | null } | null)[];
  };
}

interface RepositoryNode {
  pullRequests: { nodes: ({ id: string; mergeCommit: { oid: string } | null } | null)[] };
}

interface PullNode extends Omit<MergedPullRequest, "merge_commit_sha" | "user" | "labels" | "head" | "base"> {
  mergeCommit: { oid: string } | null;
  author: { __typename: string; login: string } | null;
  labels: { nodes: { name: string }[] };
  headRefName: string;
  baseRefName: string;
}

export async function listMergedBetween(
  connection: Connection,
  params: PullsListMergedBetweenParams,
  options: RequestOptions | undefined,
): Promise<Listing<MergedPullRequest>> {
  checkParams("pulls.listMergedBetween", params, ["base", "head"]);
  const range = { base: readName("base", params.base), head: readName("head", params.head) };
  const job = new Job(connection, params, options);
  const commits: { sha: string; node_id: string }[] = [];
  let listing!: Listing<unknown>;
  for await (const page of job.pages(job.list<(typeof commits)[number]>(LIST_COMPARED_COMMITS, range))) {
    commits.push(...page.items);
    listing = { ...page, incomplete: commits.length < (page.totalCount ?? 0) };
  }
  if (commits.length === 0 && (listing.data as { behind_by?: number } | undefined)?.behind_by) {
    const [base, head] = [oneLine(range.base), oneLine(range.head)];
    job.warn(`"${head}" is behind "${base}", so nothing was merged between them. Are "base" and "head" swapped?`);
  }

  const places = new Map(commits.map(({ sha }, index) => [sha, index]));
  /** Each pull request's id, and the place in the range at which it was merged. */
  const merged = new Map<string, number>();
  const found = await readNodes<CommitNode>(
    job,
    COMMIT,
    commits.map(({ node_id }) => node_id),
  );
  for (const [index, { repository, associatedPullRequests: pulls }] of found.entries()) {
    listing.incomplete ||= pulls.totalCount > pulls.nodes.length;
    for (const pull of pulls.nodes) {
      // A commit also belongs to pull requests that were merged after the range, or in another fork.
      if (!pull?.merged || pull.repository.id !== repository.id) continue;
      const place = pull.mergeCommit ? places.get(pull.mergeCommit.oid) : index;
      if (place !== undefined) merged.set(pull.id, place);
    }
  }
  // GitHub ties commits to a pull request some time after its merge, but gives it its merge commit at once.
  const [latest] = await readNodes<RepositoryNode>(job, REPOSITORY, found[0] ? [found[0].repository.id] : []);
  for (const pull of latest?.pullRequests.nodes ?? []) {
    const place = pull?.mergeCommit ? places.get(pull.mergeCommit.oid) : undefined;
    if (pull && place !== undefined) merged.set(pull.id, place);
  }

  const ids = [...merged].sort((a, b) => a[1] - b[1]).map(([id]) => id);
  const items = (await readNodes<PullNode>(job, PULL, ids)).map(
    ({ mergeCommit, author, labels, headRefName, baseRefName, ...same }) => ({
      ...same,
      merge_commit_sha: mergeCommit?.oid ?? null,
      // REST, and so every other method, spells an app's login this way.
      user: author && { login: author.__typename === "Bot" ? `${author.login}[bot]` : author.login },
      labels: labels.nodes,
      head: { ref: headRefName },
      base: { ref: baseRefName },
    }),
  );
  return { ...listing, items };
}

async function readNodes<T>(job: Job, selection: string, ids: string[]): Promise<T[]> {
  const query = `query($ids:[ID!]!){nodes(ids:$ids){...on ${selection}}}`;
  const all: T[] = [];
  for (let at = 0; at < ids.length; at += 100) {
    all.push(...(await graphql<{ nodes: T[] }>(job, query, { ids: ids.slice(at, at + 100) })).nodes);
  }
  return all;
}
