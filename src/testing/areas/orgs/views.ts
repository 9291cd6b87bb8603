import { identity, idOf } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { found } from "../../server/reply.js";
import type { Account } from "../../state/world.js";
import { organizationSummary } from "../events.js";
import { followersOf } from "../users/state.js";
import { type MembershipRecord, orgProfileOf, type TeamRecord, teamMembers, teamRole, teamsOf } from "./state.js";
export function orgView(context: Context, org: Account): object {
  const { login, created_at } = org;
  const owned = context.world.repos.filter(({ owner }) => owner === login);
  return {
    ...organizationSummary(context, login),
    type: "Organization",
    html_url: `${context.hosts.web}/${login}`,
    is_verified: false,
    has_organization_projects: true,
    has_repository_projects: true,
    public_repos: owned.filter(({ settings }) => !settings.private).length,
    public_gists: 0,
    followers: followersOf(context.world, org).length,
    following: 0,
    created_at,
    updated_at: created_at,
    archived_at: null,
    ...orgProfileOf(org),
  };
}

export function membershipView(context: Context, org: Account, { account, role, state }: MembershipRecord): object {
  const organization = organizationSummary(context, org.login);
  const { login } = found(account);
  return {
    url: `${organization.url}/memberships/${login}`,
    state,
    role,
    organization_url: organization.url,
    organization,
    user: context.user(login),
  };
}

export function invitedRole({ role }: MembershipRecord): string {
  return role === "member" ? "direct_member" : role;
}

export function teamsInvitedTo(org: Account, { account, teams }: MembershipRecord): TeamRecord[] {
  return teamsOf(org).filter((team) => (account ? team.members.has(account) : teams?.includes(team)));
}

export function orgInvitationView(context: Context, org: Account, invitation: MembershipRecord): object {
  const { id, account, email, login, created_at } = invitation;
  return {
    ...identity("OI", id),
    login: account?.login ?? null,
    email,
    role: invitedRole(invitation),
    created_at,
    failed_at: null,
    failed_reason: null,
    inviter: context.user(login),
    team_count: teamsInvitedTo(org, invitation).length,
    invitation_teams_url: `${context.hosts.api}/orgs/${org.login}/invitations/${id}/teams`,
    invitation_source: "member",
  };
}

export function teamUrl({ hosts }: Context, { org, slug }: TeamRecord): string {
  return `${hosts.api}/orgs/${org.login}/teams/${slug}`;
}

function teamSummary(context: Context, team: TeamRecord): object {
  const { id, org, name, slug, description, privacy, notification_setting, permission, ldap_dn } = team;
  const url = teamUrl(context, team);
  return {
    ...identity("T", id),
    name,
    slug,
    description,
    privacy,
    notification_setting,
    permission,
    ldap_dn,
    type: "organization",
    organization_id: idOf(org.login),
    url,
    html_url: `${context.hosts.web}/orgs/${org.login}/teams/${slug}`,
    members_url: `${url}/members{/member}`,
    repositories_url: `${url}/repos`,
  };
}

export function teamView(context: Context, team: TeamRecord): object {
  return { ...teamSummary(context, team), parent: team.parent ? teamSummary(context, team.parent) : null };
}

export function fullTeamView(context: Context, team: TeamRecord): object {
  const { org, created_at, updated_at } = team;
  return {
    ...teamView(context, team),
    members_count: teamMembers(team).length,
    repos_count: context.world.repos.filter((repo) => teamRole(team, repo)).length,
    created_at,
    updated_at,
    organization: orgView(context, org),
  };
}
