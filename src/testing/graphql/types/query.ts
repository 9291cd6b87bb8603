import type * as Schema from "@octokit/graphql-schema";
import { issuesOf } from "../../areas/issues/state.js";
import { findIssues, findLogins, findRepos } from "../../areas/search/search.js";
import type { Context } from "../../server/context.js";
import { Unsupported } from "../../server/reply.js";
import { type Account, stamp } from "../../state/world.js";
import type { Listing } from "../connections.js";
import type { Cost } from "../cost.js";
import { Failure, resolved } from "../errors.js";
import { type Table, Typed, takes } from "../fields.js";
import { nodeWithId, repoNamed, requiredRepo, typedNode } from "../nodes.js";

const MOST_IDS = 100;
const MOST_HITS = 1000;

function accountOfType(context: Context, login: string, type: string): Account {
  const account = context.world.accounts.get(login.toLowerCase());
  return resolved(
    account?.type === type && account,
    `${type === "User" ? "a" : "an"} ${type} with the login of '${login}'`,
  );
}

function searchResults(context: Context, { query, type }: Schema.QuerySearchArgs): Listing<unknown> {
  const none = { codeCount: 0, discussionCount: 0, issueCount: 0, repositoryCount: 0, userCount: 0, wikiCount: 0 };
  if (type === "DISCUSSION") return { items: [], more: () => none };
  const params = { q: query, advanced_search: String(type === "ISSUE_ADVANCED") };
  const [counted, hits] =
    type === "REPOSITORY"
      ? ["repositoryCount", findRepos(context, params)]
      : type === "USER"
        ? ["userCount", findLogins(context, params)]
        : ["issueCount", findIssues(context, params)];
  return { items: hits.slice(0, MOST_HITS), more: () => ({ ...none, [counted]: hits.length }) };
}

/** What a web page's address stands for. */
function resourceAt(context: Context, url: string): unknown {
  const [owner = "", name, kind, ...rest] = url
    .replace(/^https?:\/\/[^/]+|[?#].*/g, "")
    .split("/")
    .filter(Boolean);
  if (name === undefined) return context.world.accounts.get(owner.toLowerCase());
  const repo = repoNamed(context, `${owner}/${name}`);
  if (!repo || kind === undefined) return repo;
  if (kind === "issues" || kind === "pull") return issuesOf(repo)[Number(rest[0]) - 1];
  if (kind !== "commit") throw new Unsupported(`the resource at ${url}`);
  const commit = repo.resolve(rest[0]);
  return commit && new Typed("Commit", commit, repo);
}

export const queryFields: Table<Cost> = {
  viewer: (_, { login }) => login,
  relay: (cost) => new Typed("Query", cost),
  repository: takes(["owner", "name", "followRenames"], (_, context, args: Schema.QueryRepositoryArgs) =>
    requiredRepo(context, `${args.owner}/${args.name}`, args.followRenames ?? true),
  ),
  repositoryOwner: takes(["login"], (_, { world }, { login }: Schema.QueryRepositoryOwnerArgs) => {
    const account = world.accounts.get(login.toLowerCase());
    return account?.type === "Bot" ? null : account;
  }),
  user: takes(["login"], (_, context, { login }: Schema.QueryUserArgs) => accountOfType(context, login, "User")),
  organization: takes(["login"], (_, context, { login }: Schema.QueryOrganizationArgs) =>
    accountOfType(context, login, "Organization"),
  ),
  node: takes(["id"], (_, context, { id }: Schema.QueryNodeArgs) => typedNode(nodeWithId(context, id))),
  nodes: takes(["ids"], (_, context, { ids }: Schema.QueryNodesArgs) => {
    if (ids.length > MOST_IDS) {
      throw new Failure(
        "ARGUMENT_LIMIT",
        `You may not provide more than ${MOST_IDS} node ids; you provided ${ids.length}.`,
      );
    }
    return ids.map((id) => {
      try {
        return typedNode(nodeWithId(context, id));
      } catch (error) {
        // The executor makes an error in a list that item's alone.
        return error;
      }
    });
  }),
  resource: takes(["url"], (_, context, { url }: Schema.QueryResourceArgs) => resourceAt(context, url)),
  search: takes(["query", "type"], (_, context, args: Schema.QuerySearchArgs) => searchResults(context, args)),
  rateLimit: ({ points, nodeCount }, { quota, credential }) => {
    const { reset, ...counts } = quota.bucket("graphql", credential);
    return { ...counts, cost: points, nodeCount, resetAt: stamp(reset * 1000) };
  },
};
