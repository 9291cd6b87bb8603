// A repository's collaborators, and the invitations that make them.

import type {
  ReposAddCollaboratorParams,
  ReposCheckCollaboratorParams,
  ReposGetCollaboratorPermissionLevelParams,
  ReposListCollaboratorsParams,
  ReposRemoveCollaboratorParams,
} from "../../../index.js";
import { identity } from "../../models/place.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { created, found, NO_CONTENT, ok, type Reply, validationFailed } from "../../server/reply.js";
import { type Made, type RepoState, remove } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import type { Account } from "../../state/world.js";
import { emit } from "../events.js";
import { repoSummary } from "../repos/views.js";
import { accountNamed, ownAccount } from "../users/state.js";
import {
  checkedRole,
  collaboratorsOf,
  givenUser,
  isMember,
  ownerOf,
  permissionsView,
  type RepoRole,
  roleName,
  roleOf,
} from "./state.js";

interface InvitationRecord extends Made {
  repo: RepoState;
  invitee: Account;
  role: RepoRole;
}

const INVITATION_LIFETIME = 7 * 86_400_000;

const invitationsOf = slot<RepoState, InvitationRecord[]>(() => []);

const hasExpired = ({ now }: Context, { created_at }: InvitationRecord): boolean =>
  Date.parse(now) - Date.parse(created_at) >= INVITATION_LIFETIME;

function invitationView(context: Context, invitation: InvitationRecord): object {
  const { id, repo, invitee, login, role, created_at } = invitation;
  return {
    ...identity("RI", id),
    repository: repoSummary(context, repo),
    invitee: context.user(invitee.login),
    inviter: context.user(login),
    permissions: roleName(role),
    created_at,
    expired: hasExpired(context, invitation),
    url: `${context.hosts.api}/user/repository_invitations/${id}`,
    html_url: `${context.hosts.web}/${repo.fullName}/invitations`,
  };
}

function collaboratorView(context: Context, user: Account, role: RepoRole | undefined): object {
  return { ...context.user(user.login), permissions: permissionsView(role), role_name: role ? roleName(role) : "" };
}

/** Without a role, the user stops being a collaborator. */
export function setCollaborator(context: Context, user: Account, role: RepoRole | undefined): void {
  const { repo } = context;
  const all = collaboratorsOf(repo);
  const old = all.get(user);
  const invitation = invitationsOf(repo).find(({ invitee }) => invitee === user);
  if (invitation) remove(invitationsOf(repo), invitation);
  if (role === old) return;
  if (role) all.set(user, role);
  else all.delete(user);
  const changes = role && old && { permission: { from: roleName(old), to: roleName(role) } };
  emit(context, "member", changes ? "edited" : role ? "added" : "removed", () => ({
    member: context.user(user.login),
    changes,
  }));
}

function ownInvitations(context: Context): InvitationRecord[] {
  const user = ownAccount(context);
  return context.world.repos.flatMap((repo) => invitationsOf(repo)).filter(({ invitee }) => invitee === user);
}

/** A route about an invitation of the repository in its path, or else one to the caller. */
function invitationRoute(
  act: (context: Context, invitation: InvitationRecord, params: Params) => Reply,
  knows: string[] = [],
): Route {
  return route<Params>(knows, (context, params) => {
    const all = context.target ? invitationsOf(context.repo) : ownInvitations(context);
    return act(context, found(all.find(({ id }) => id === params.invitation_id)), params);
  });
}

const withdraw = invitationRoute((_, invitation) => {
  remove(invitationsOf(invitation.repo), invitation);
  return NO_CONTENT;
});

export const collaborators: Routes = {
  "repos.listCollaborators": route<ReposListCollaboratorsParams>(
    ["affiliation", "permission"],
    (context, { affiliation = "all", permission = "pull" }) => {
      const owner = ownerOf(context);
      const isDirect = (user: Account): boolean => user === owner || collaboratorsOf(context.repo).has(user);
      const all = [...context.world.accounts.values()]
        .filter((user) => user.type === "User" && permissionsView(roleOf(context, user))[checkedRole(permission)])
        .filter((user) => affiliation === "all" || isDirect(user))
        .filter((user) => affiliation !== "outside" || (user !== owner && !isMember(owner, user)));
      return paged(context, all, (user) => collaboratorView(context, user, roleOf(context, user)));
    },
  ),

  "repos.checkCollaborator": route<ReposCheckCollaboratorParams>([], (context, { username }) =>
    found(roleOf(context, accountNamed(context, username)) && NO_CONTENT),
  ),

  "repos.getCollaboratorPermissionLevel": route<ReposGetCollaboratorPermissionLevelParams>(
    [],
    (context, { username }) => {
      const user = found(context.world.accounts.get(username.toLowerCase()), `${username} is not a user`);
      const role =
        roleOf(context, user) ?? (context.repo.settings.private || user.type !== "User" ? undefined : "pull");
      const permission = role
        ? { pull: "read", triage: "read", push: "write", maintain: "write", admin: "admin" }[role]
        : "none";
      return ok({ permission, role_name: role ? roleName(role) : "", user: collaboratorView(context, user, role) });
    },
  ),

  "repos.addCollaborator": route<ReposAddCollaboratorParams>(
    ["permission"],
    (context, { username, permission = "push" }) => {
      const { repo } = context;
      const [owner, role] = [ownerOf(context), checkedRole(permission)];
      const invitee = givenUser(context, username);
      if (invitee === owner)
        throw validationFailed("Repository", undefined, "custom", "Repository owner cannot be a collaborator");
      if (collaboratorsOf(repo).has(invitee) || isMember(owner, invitee)) {
        setCollaborator(context, invitee, role);
        return NO_CONTENT;
      }
      const old = invitationsOf(repo).find((one) => one.invitee === invitee);
      if (!old) invitationsOf(repo).push({ ...context.made(), repo, invitee, role });
      else if (hasExpired(context, old)) Object.assign(old, context.made(), { role });
      return created(invitationView(context, old ?? (invitationsOf(repo).at(-1) as InvitationRecord)));
    },
  ),

  "repos.removeCollaborator": route<ReposRemoveCollaboratorParams>([], (context, { username }) => {
    setCollaborator(context, accountNamed(context, username), undefined);
    return NO_CONTENT;
  }),

  "repos.listInvitations": route([], (context) =>
    paged(context, invitationsOf(context.repo), (one) => invitationView(context, one)),
  ),
  "repos.listInvitationsForAuthenticatedUser": route([], (context) =>
    paged(context, ownInvitations(context), (one) => invitationView(context, one)),
  ),
  "repos.deleteInvitation": withdraw,
  "repos.declineInvitationForAuthenticatedUser": withdraw,

  "repos.updateInvitation": invitationRoute(
    (context, invitation, { permissions = invitation.role }) => {
      invitation.role = checkedRole(permissions);
      return ok(invitationView(context, invitation));
    },
    ["permissions"],
  ),

  "repos.acceptInvitationForAuthenticatedUser": invitationRoute((context, invitation) => {
    found(!hasExpired(context, invitation));
    setCollaborator(context.in(invitation.repo), invitation.invitee, invitation.role);
    return NO_CONTENT;
  }),
};
