// Who belongs to an organization or a team, and what role that gives them in a repository.

import { idOf } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { found, validationFailed } from "../../server/reply.js";
import type { Made, RepoState } from "../../state/repository.js";
import { sameName } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import type { Account } from "../../state/world.js";

export interface MembershipRecord extends Made {
  /** `undefined` for an invitation to an address that no account has. */
  account: Account | undefined;
  email: string | null;
  role: "admin" | "member" | "billing_manager";
  /** A pending membership is an invitation from `login`. */
  state: "active" | "pending";
  isPublic: boolean;
  /** The teams that an invitation to an address is for. */
  teams?: TeamRecord[];
}

export interface TeamRecord extends Made {
  org: Account;
  name: string;
  slug: string;
  description: string | null;
  privacy: "secret" | "closed";
  notification_setting: string;
  permission: RepoRole;
  ldap_dn?: string;
  parent: TeamRecord | undefined;
  members: Map<Account, "member" | "maintainer">;
  repos: Map<RepoState, RepoRole>;
}

/** From the least to the most. */
const REPO_ROLES = ["pull", "triage", "push", "maintain", "admin"] as const;
export type RepoRole = (typeof REPO_ROLES)[number];

export const orgProfileOf = slot<Account, Params>(() => ({ default_repository_permission: "read" }));
export const membershipsOf = slot<Account, MembershipRecord[]>(() => []);
export const teamsOf = slot<Account, TeamRecord[]>(() => []);
export const collaboratorsOf = slot<RepoState, Map<Account, RepoRole>>(() => new Map());

export function orgAt({ world }: Context, login: unknown): Account {
  const account = world.accounts.get(String(login).toLowerCase());
  return found(account?.type === "Organization" && account);
}

export function ownerOf({ world, repo }: Context): Account {
  return found(world.accounts.get(repo.owner.toLowerCase()));
}

/** A user exists from the first time that it is given something. */
export function givenUser({ world, now }: Context, login: unknown): Account {
  const account = /^[\w-]+$/.test(String(login)) && world.account(String(login), now);
  return found(account && account.type === "User" && account);
}

export function membershipIn(org: Account, user: Account): MembershipRecord | undefined {
  return membershipsOf(org).find(({ account }) => account === user);
}

export function isMember(org: Account, user: Account): boolean {
  const membership = membershipIn(org, user);
  return membership?.state === "active" && membership.role !== "billing_manager";
}

export function isOrgAdmin(org: Account, user: Account): boolean {
  return isMember(org, user) && membershipIn(org, user)?.role === "admin";
}

/** A team, and the teams above it. */
export function lineageOf(team: TeamRecord): TeamRecord[] {
  return team.parent ? [team, ...lineageOf(team.parent)] : [team];
}

/** The members of a team's child teams belong to it too. */
export function isInTeam(team: TeamRecord, user: Account): boolean {
  return (
    isMember(team.org, user) && teamsOf(team.org).some((one) => one.members.has(user) && lineageOf(one).includes(team))
  );
}

function highestRole(roles: (RepoRole | undefined)[]): RepoRole | undefined {
  return [...REPO_ROLES].reverse().find((role) => roles.includes(role));
}

/** GitHub says `read` and `write` in some places, and `pull` and `push` in others. */
export function roleName(role: RepoRole): string {
  return role === "pull" ? "read" : role === "push" ? "write" : role;
}

function roleNamed(name: unknown): RepoRole | undefined {
  return REPO_ROLES.find((role) => role === name || roleName(role) === name);
}

export function checkedRole(name: unknown): RepoRole {
  const role = roleNamed(name);
  if (!role) throw validationFailed("Repository", "permission", "invalid", `${name} is not a valid permission`);
  return role;
}

/** A user's role in the context's repository, from whichever source gives the most. */
export function roleOf(context: Context, user: Account): RepoRole | undefined {
  const { repo } = context;
  const owner = ownerOf(context);
  if (owner === user || isOrgAdmin(owner, user)) return "admin";
  return highestRole([
    collaboratorsOf(repo).get(user),
    isMember(owner, user) ? roleNamed(orgProfileOf(owner).default_repository_permission) : undefined,
    ...teamsOf(owner).map((team) => (isInTeam(team, user) ? team.repos.get(repo) : undefined)),
  ]);
}

export function permissionsView(role: RepoRole | undefined): Record<RepoRole, boolean> {
  const rank = role ? REPO_ROLES.indexOf(role) : -1;
  return Object.fromEntries(REPO_ROLES.map((one, index) => [one, index <= rank])) as Record<RepoRole, boolean>;
}

export function membersOf(org: Account): Account[] {
  return membershipsOf(org).flatMap(({ account }) => (account && isMember(org, account) ? account : []));
}

export function teamMembers(team: TeamRecord): Account[] {
  return membersOf(team.org).filter((user) => isInTeam(team, user));
}

/** A team has the access of the teams above it. */
export function teamRole(team: TeamRecord, repo: RepoState): RepoRole | undefined {
  return repo.owner === team.org.login ? highestRole(lineageOf(team).map(({ repos }) => repos.get(repo))) : undefined;
}

export function teamAt(context: Context, { org, team_slug }: Params): TeamRecord {
  return found(teamsOf(orgAt(context, org)).find(({ slug }) => sameName(slug, String(team_slug))));
}

export function accountWithId({ world }: Context, id: unknown): Account | undefined {
  return [...world.accounts.values()].find(({ login }) => idOf(login) === id);
}
