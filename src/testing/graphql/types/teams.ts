import type * as Schema from "@octokit/graphql-schema";
import {
  isMember,
  isOrgAdmin,
  membersOf,
  ownerOf,
  roleName,
  roleOf,
  type TeamRecord,
  teamMembers,
  teamsOf,
} from "../../areas/orgs/state.js";
import { requestedTeamView } from "../../areas/pulls/views.js";
import { accountNamed, profileOf } from "../../areas/users/state.js";
import type { Context, NodeFinder } from "../../server/context.js";
import { found } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { byTime, type Listing } from "../connections.js";
import { addressFields, type Field, isFoundBy, madeFields, member, type Table, Typed, takes } from "../fields.js";

/** Any slug can be asked for a review, so one that is no team's stands for an empty team. */
export function teamNamed(context: Context, slug: string): Typed {
  const org = ownerOf(context);
  const { id } = requestedTeamView(context, slug);
  const empty = { ...context.made(), id, org, slug, name: slug, members: new Map(), repos: new Map() };
  return new Typed("Team", teamsOf(org).find((team) => team.slug === slug) ?? empty);
}

export const teamNode: NodeFinder = ({ world }, key) => {
  const value = [...world.accounts.values()].flatMap((org) => teamsOf(org)).find(({ id }) => String(id) === key);
  return value && { type: "Team", repo: undefined, value };
};

export function isAccountFoundBy(query: string | null | undefined, account: Account): boolean {
  return isFoundBy(query, account.login, profileOf(account).name);
}

export function organizationsOf(user: Account, { world }: Context): Account[] {
  return [...world.accounts.values()].filter((org) => isMember(org, user));
}

export const membershipFields: Table<Account> = {
  viewerIsAMember: (org, context) => isMember(org, accountNamed(context, context.login)),
  membersWithRole: (org): Listing<Account> => ({
    items: membersOf(org),
    edge: (user) => ({ role: isOrgAdmin(org, user) ? "ADMIN" : "MEMBER" }),
  }),
  team: takes(["slug"], (org, _, { slug }: Schema.OrganizationTeamArgs) =>
    teamsOf(org).find((team) => sameName(team.slug, slug)),
  ),
  teams: takes(["query", "userLogins", "rootTeamsOnly", "orderBy"], (org, _, args: Schema.OrganizationTeamsArgs) => {
    const { query, userLogins, rootTeamsOnly, orderBy } = args;
    const hasUser = (team: TeamRecord): boolean =>
      teamMembers(team).some(({ login }) => userLogins?.some((other) => sameName(login, other)));
    const kept = teamsOf(org).filter(
      (team) =>
        isFoundBy(query, team.name, team.slug) && (!userLogins || hasUser(team)) && !(rootTeamsOnly && team.parent),
    );
    return byTime(kept, orderBy, { NAME: ({ name }) => name.toLowerCase() });
  }),
};

export const collaborators: Field<RepoState> = takes(
  ["login", "query"],
  (_, context, { login, query }: Schema.RepositoryCollaboratorsArgs): Listing<Account> => ({
    items: [...context.world.accounts.values()].filter(
      (user) =>
        user.type === "User" &&
        roleOf(context, user) &&
        sameName(user.login, login ?? user.login) &&
        isAccountFoundBy(query, user),
    ),
    edge: (user) => ({ permission: member(roleName(found(roleOf(context, user)))) }),
  }),
);

export const teamFields: Table<TeamRecord> = {
  ...madeFields<TeamRecord>("T"),
  ...addressFields<TeamRecord>(({ org, slug }, { hosts }) => `${hosts.web}/orgs/${org.login}/teams/${slug}`),
  name: ({ name }) => name,
  slug: ({ slug }) => slug,
  combinedSlug: ({ org, slug }) => `${org.login}/${slug}`,
  description: ({ description }) => description,
  privacy: ({ privacy }) => (privacy === "secret" ? "SECRET" : "VISIBLE"),
  organization: ({ org }) => org,
  parentTeam: ({ parent }) => parent,
  childTeams: (team) => byTime(teamsOf(team.org).filter(({ parent }) => parent === team)),
  members: takes(
    ["query"],
    (team, _, { query }: Schema.TeamMembersArgs): Listing<Account> => ({
      items: teamMembers(team).filter((user) => isAccountFoundBy(query, user)),
      edge: (user) => ({ role: member(team.members.get(user) ?? "member") }),
    }),
  ),
};
