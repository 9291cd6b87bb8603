import type { Context } from "../../server/context.js";
import { Refusal, validationFailed } from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { emit, type FakeEvent } from "../events.js";
import { accountNamed } from "../users/state.js";
import {
  isMember,
  isOrgAdmin,
  type MembershipRecord,
  membershipIn,
  membershipsOf,
  membersOf,
  ownerOf,
  type RepoRole,
  type TeamRecord,
} from "./state.js";
import { membershipView, teamsInvitedTo, teamView } from "./views.js";
/** Makes a membership, which is an invitation until it is activated. */
export function invite(
  context: Context,
  org: Account,
  account: Account | undefined,
  role: MembershipRecord["role"],
): MembershipRecord {
  const membership: MembershipRecord = {
    ...context.made(),
    account,
    email: null,
    role,
    state: "pending",
    isPublic: false,
  };
  membershipsOf(org).push(membership);
  return membership;
}

export function activate(context: Context, org: Account, membership: MembershipRecord): void {
  if (membership.state === "active") return;
  membership.state = "active";
  emit(
    context,
    "organization",
    "member_added",
    () => ({ membership: membershipView(context, org, membership) }),
    org.login,
  );
}

export function endMembership(context: Context, org: Account, membership: MembershipRecord): void {
  const { account, role, state } = membership;
  if (account && isOrgAdmin(org, account) && membersOf(org).filter((user) => isOrgAdmin(org, user)).length === 1) {
    throw new Refusal(403, `You can't remove the last ${role} of an organization.`);
  }
  remove(membershipsOf(org), membership);
  for (const team of teamsInvitedTo(org, membership)) team.members.delete(account as Account);
  if (state === "pending") return;
  emit(
    context,
    "organization",
    "member_removed",
    () => ({ membership: membershipView(context, org, membership) }),
    org.login,
  );
}

/** Whoever makes the first repository of an organization with no members is its owner. */
export function admitFounder(context: Context, { name, action }: FakeEvent): void {
  if (name !== "repository" || action !== "created") return;
  const [org, account] = [ownerOf(context), accountNamed(context, context.login)];
  if (org.type !== "Organization" || account.type !== "User" || membershipsOf(org).length > 0) return;
  invite(context, org, account, "admin").state = "active";
}

export function emitTeam(context: Context, team: TeamRecord, action: string, changes?: object): void {
  emit(context, "team", action, () => ({ team: teamView(context, team), changes }), team.org.login);
}

/** Someone from outside the organization is invited to it. Without a role, the user leaves the team. */
export function setTeamMember(
  context: Context,
  team: TeamRecord,
  user: Account,
  role: "member" | "maintainer" | undefined,
): void {
  const { org, members } = team;
  const wasMember = members.has(user);
  if (role && !membershipIn(org, user)) invite(context, org, user, "member");
  if (role) members.set(user, role);
  else members.delete(user);
  if (wasMember === members.has(user) || !isMember(org, user)) return;
  const fields = (): object => ({ scope: "team", member: context.user(user.login), team: teamView(context, team) });
  emit(context, "membership", role ? "added" : "removed", fields, org.login);
}

/** Without a role, the team loses the context's repository. */
export function setTeamRepo(context: Context, team: TeamRecord, role: RepoRole | undefined): void {
  const { repo } = context;
  if (repo.owner !== team.org.login) throw validationFailed("TeamMember", "repository", "not_owned");
  const hadRepo = team.repos.has(repo);
  if (role) team.repos.set(repo, role);
  else team.repos.delete(repo);
  if (hadRepo !== team.repos.has(repo))
    emitTeam(context, team, role ? "added_to_repository" : "removed_from_repository");
}
