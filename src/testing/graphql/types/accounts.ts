import type * as Schema from "@octokit/graphql-schema";
import { type IssueRecord, issuesOf } from "../../areas/issues/state.js";
import { orgProfileOf } from "../../areas/orgs/state.js";
import { starsOf } from "../../areas/repos/stars.js";
import { repoSummary } from "../../areas/repos/views.js";
import { followedOf, followersOf, profileOf } from "../../areas/users/state.js";
import { idOf } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import type { Sorts } from "../../server/order.js";
import { Unsupported } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { type Listing, ordered } from "../connections.js";
import { addressFields, type Field, idFields, isAmong, member, type Table, takes } from "../fields.js";
import { requiredRepo } from "../nodes.js";
import { emptyOwnerFields, emptyUserFields } from "./empty-areas.js";
import { issuesField, pullsField } from "./issue-lists.js";
import { membershipFields, organizationsOf } from "./teams.js";

type RepoFilter = Pick<
  Schema.UserRepositoriesArgs,
  "orderBy" | "privacy" | "visibility" | "isFork" | "isArchived" | "hasIssuesEnabled"
>;

export const REPO_FILTERS = ["orderBy", "privacy", "visibility", "hasIssuesEnabled"] as const;

export function repoListing(context: Context, repos: readonly RepoState[], filter: RepoFilter): Listing<RepoState> {
  const is = <T>(wanted: T | null | undefined, value: T): boolean => (wanted ?? value) === value;
  const kept = repos.filter((repo) => {
    const { settings } = repo;
    return (
      context.canSee(repo) &&
      is(filter.privacy, settings.private ? "PRIVATE" : "PUBLIC") &&
      is(filter.visibility, member(repoSummary(context, repo).visibility)) &&
      is(filter.isFork, repo.parent !== undefined) &&
      is(filter.isArchived, settings.archived ?? false) &&
      is(filter.hasIssuesEnabled, settings.has_issues ?? true)
    );
  });
  const sorts: Sorts<RepoState> = {
    CREATED_AT: ({ settings }) => settings.created_at,
    UPDATED_AT: ({ settings }) => settings.updated_at,
    PUSHED_AT: ({ settings }) => settings.pushed_at,
    NAME: ({ settings }) => settings.name.toLowerCase(),
    STARGAZERS: ({ settings }) => settings.stargazers_count ?? 0,
  };
  return ordered(kept, sorts, filter.orderBy, ({ settings }) => settings.id);
}

export function avatarField<Value>(loginOf: (value: Value) => string): Field<Value> {
  return takes(
    ["size"],
    (value, context, { size }: Schema.UserAvatarUrlArgs) =>
      context.user(loginOf(value)).avatar_url + (size ? `?s=${size}` : ""),
  );
}

const actorFields: Table<Account> = {
  ...idFields<Account>("U", ({ login }) => idOf(login)),
  ...addressFields<Account>(({ login }, context) => context.user(login).html_url),
  login: ({ login }) => login,
  avatarUrl: avatarField(({ login }) => login),
  createdAt: ({ created_at }) => created_at,
  updatedAt: (account) => profileOf(account).updated_at ?? account.created_at,
};

const ownerFields: Table<Account> = {
  ...actorFields,
  repository: takes(["name", "followRenames"], ({ login }, context, args: Schema.UserRepositoryArgs) =>
    requiredRepo(context, `${login}/${args.name}`, args.followRenames ?? true),
  ),
  repositories: takes(
    [...REPO_FILTERS, "isFork", "isArchived", "ownerAffiliations"],
    ({ login }, context, args: Schema.UserRepositoriesArgs) => {
      if (!isAmong(args.ownerAffiliations, "OWNER")) throw new Unsupported('"ownerAffiliations" without OWNER');
      return repoListing(
        context,
        context.world.repos.filter(({ owner }) => sameName(owner, login)),
        args,
      );
    },
  ),
  ...emptyOwnerFields,
};

/** The fields of a profile, which `more` adds to by their names in the REST API. */
function profileFields(profileIn: (account: Account) => object, more: Record<string, string>): Table<Account> {
  const names = {
    name: "name",
    email: "email",
    location: "location",
    websiteUrl: "blog",
    twitterUsername: "twitter_username",
    ...more,
  };
  return Object.fromEntries(
    Object.entries(names).map(([field, name]): [string, Field<Account>] => [
      field,
      (account) => Reflect.get(profileIn(account), name) || null,
    ]),
  );
}

function authoredBy({ login }: Account, { visibleRepos }: Context): IssueRecord[] {
  return visibleRepos.flatMap((repo) => issuesOf(repo).filter((issue) => issue.login === login));
}

export const accountTypes = {
  User: {
    ...ownerFields,
    ...emptyUserFields,
    ...profileFields(profileOf, { bio: "bio", company: "company" }),
    email: (account) => profileOf(account).email ?? "",
    isHireable: (account) => profileOf(account).hireable ?? false,
    isSiteAdmin: ({ login }, context) => context.user(login).site_admin,
    isViewer: ({ login }, { caller }) => login === caller,
    followers: (account, { world }) => followersOf(world, account),
    following: (account) => followedOf(account),
    starredRepositories: ({ login }, { visibleRepos }) => visibleRepos.filter((repo) => starsOf(repo).has(login)),
    organizations: organizationsOf,
    issues: issuesField(authoredBy),
    pullRequests: pullsField(authoredBy),
  } satisfies Table<Account>,
  Organization: {
    ...ownerFields,
    ...membershipFields,
    ...profileFields(orgProfileOf, { description: "description" }),
  } satisfies Table<Account>,
  // Here an app's login lacks the ending that it has in the REST API.
  Bot: { ...actorFields, login: ({ login }) => login.replace(/\[bot\]$/, "") } satisfies Table<Account>,
};
