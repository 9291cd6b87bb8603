import type {
  OrgsCreateInvitationParams,
  OrgsListMembersParams,
  OrgsRemoveOutsideCollaboratorParams,
  OrgsSetMembershipForUserParams,
} from "../../../index.js";
import { checkChoices } from "../../server/choices.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import {
  checkChoice,
  created,
  found,
  invalidRequest,
  NO_CONTENT,
  ok,
  Refusal,
  type Reply,
  validationFailed,
} from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { accountNamed, ownAccount } from "../users/state.js";
import { activate, endMembership, invite, setTeamMember } from "./changes.js";
import {
  accountWithId,
  collaboratorsOf,
  givenUser,
  isMember,
  type MembershipRecord,
  membershipIn,
  membershipsOf,
  membersOf,
  orgAt,
  teamsOf,
} from "./state.js";
import { invitedRole, membershipView, orgInvitationView, teamsInvitedTo, teamView } from "./views.js";

type Act = (context: Context, org: Account, membership: MembershipRecord, params: Params) => Reply;

/** A route about the membership of the user in its path, or else of the caller. */
function membershipRoute(act: Act, knows: string[] = []): Route {
  return route<Params>(knows, (context, params) => {
    const org = orgAt(context, params.org);
    const user = params.username ? accountNamed(context, String(params.username)) : ownAccount(context);
    return act(context, org, found(membershipIn(org, user)), params);
  });
}

const show: Act = (context, org, membership) => ok(membershipView(context, org, membership));

const end: Act = (context, org, membership) => {
  endMembership(context, org, membership);
  return NO_CONTENT;
};

function publicizing(isPublic: boolean): Route {
  return membershipRoute((context, _, membership) => {
    if (membership.account !== ownAccount(context) || membership.state !== "active") {
      throw new Refusal(403, "You can only publicize or conceal your own membership.");
    }
    membership.isPublic = isPublic;
    return NO_CONTENT;
  });
}

/** Every user here has two-factor authentication, so a filter for those without it leaves no one. */
function listUsers(context: Context, all: Account[], filter: unknown = "all"): Reply {
  return paged(context, filter === "all" ? all : [], ({ login }) => context.user(login));
}

const publicMembers = (org: Account): Account[] => membersOf(org).filter((user) => membershipIn(org, user)?.isPublic);
const reposOwnedBy = ({ world }: Context, org: Account): RepoState[] =>
  world.repos.filter(({ owner }) => owner === org.login);
const pendingIn = (org: Account): MembershipRecord[] => membershipsOf(org).filter(({ state }) => state === "pending");

function invitationRoute(act: Act): Route {
  return route<Params>([], (context, params) => {
    const org = orgAt(context, params.org);
    return act(context, org, found(pendingIn(org).find(({ id }) => id === params.invitation_id)), params);
  });
}

export const orgMembers: Routes = {
  "orgs.listMembers": route<OrgsListMembersParams>(
    ["filter", "role"],
    (context, { org: login, filter, role = "all" }) => {
      const org = orgAt(context, login);
      const shown = context.caller === undefined ? publicMembers(org) : membersOf(org);
      return listUsers(
        context,
        shown.filter((user) => role === "all" || membershipIn(org, user)?.role === role),
        filter,
      );
    },
  ),

  "orgs.listPublicMembers": route<Params>([], (context, { org }) =>
    listUsers(context, publicMembers(orgAt(context, org))),
  ),
  "orgs.checkMembershipForUser": membershipRoute((_, __, { state }) => found(state === "active" && NO_CONTENT)),
  "orgs.checkPublicMembershipForUser": membershipRoute((_, __, { isPublic }) => found(isPublic && NO_CONTENT)),
  "orgs.setPublicMembershipForAuthenticatedUser": publicizing(true),
  "orgs.removePublicMembershipForAuthenticatedUser": publicizing(false),
  "orgs.getMembershipForUser": membershipRoute(show),
  "orgs.getMembershipForAuthenticatedUser": membershipRoute(show),
  "orgs.removeMember": membershipRoute(end),
  "orgs.removeMembershipForUser": membershipRoute(end),

  "orgs.setMembershipForUser": route<OrgsSetMembershipForUserParams>(
    ["role"],
    (context, { org: login, username, role: asked }) => {
      const org = orgAt(context, login);
      checkChoice("role", asked, ["admin", "member"]);
      const role = asked === "admin" ? "admin" : "member";
      const user = givenUser(context, username);
      const membership = membershipIn(org, user) ?? invite(context, org, user, role);
      membership.role = role;
      return ok(membershipView(context, org, membership));
    },
  ),

  "orgs.updateMembershipForAuthenticatedUser": membershipRoute(
    (context, org, membership, params) => {
      checkChoice("state", params.state, ["active"]);
      activate(context, org, membership);
      return show(context, org, membership, params);
    },
    ["state"],
  ),

  "orgs.listOutsideCollaborators": route<Params>(["filter"], (context, { org: login, filter }) => {
    const org = orgAt(context, login);
    const all = new Set(reposOwnedBy(context, org).flatMap((repo) => [...collaboratorsOf(repo).keys()]));
    return listUsers(
      context,
      [...all].filter((user) => !isMember(org, user)),
      filter,
    );
  }),

  "orgs.removeOutsideCollaborator": route<OrgsRemoveOutsideCollaboratorParams>(
    [],
    (context, { org: login, username }) => {
      const [org, user] = [orgAt(context, login), accountNamed(context, username)];
      if (isMember(org, user))
        throw new Refusal(422, "You cannot specify an organization member to remove as an outside collaborator.");
      for (const repo of reposOwnedBy(context, org)) collaboratorsOf(repo).delete(user);
      return NO_CONTENT;
    },
  ),

  "orgs.createInvitation": route<OrgsCreateInvitationParams>(
    ["invitee_id", "email", "role", "team_ids"],
    (context, params) => {
      const org = orgAt(context, params.org);
      const { invitee_id, email = null, role, team_ids = [] } = params;
      checkChoices("orgs.createInvitation", params);
      const user = invitee_id === undefined ? undefined : found(accountWithId(context, invitee_id));
      const teams = team_ids.map((id) => found(teamsOf(org).find((team) => team.id === id)));
      if (!user && !email) throw invalidRequest('"invitee_id" or "email" must be supplied.');
      if (membershipsOf(org).some((other) => (user ? other.account === user : other.email === email))) {
        throw validationFailed(
          "OrganizationInvitation",
          "data",
          "unprocessable",
          "Invitee is already a part of this organization",
        );
      }
      const invitation = invite(
        context,
        org,
        user,
        (["admin", "billing_manager"] as const).find((one) => one === role) ?? "member",
      );
      Object.assign(invitation, { email, teams });
      for (const team of teams) if (user) setTeamMember(context, team, user, "member");
      return created(orgInvitationView(context, org, invitation));
    },
  ),

  "orgs.listPendingInvitations": route<Params>(
    ["role", "invitation_source"],
    (context, { org: login, role = "all", invitation_source }) => {
      const org = orgAt(context, login);
      const all = pendingIn(org).filter(
        (one) => (role === "all" || invitedRole(one) === role) && invitation_source !== "scim",
      );
      return paged(context, all, (invitation) => orgInvitationView(context, org, invitation));
    },
  ),

  "orgs.cancelInvitation": invitationRoute(end),
  "orgs.listInvitationTeams": invitationRoute((context, org, invitation) =>
    paged(context, teamsInvitedTo(org, invitation), (team) => teamView(context, team)),
  ),
};
