import { describe, expect, test } from "vitest";
import { recordEvents } from "../events.js";
import { each, refused, repo, setUp } from "../setting.js";

const org = "acme";
const alice = { org, username: "alice" };

function setUpOrg() {
  const base = setUp({ private: true }, { tokens: { a: "alice" } });
  const events = recordEvents(/^(member|team|organization)/);
  const level = async (username: string) =>
    (await base.github.repos.getCollaboratorPermissionLevel({ repo, username })).permission;
  return { ...base, level, asAlice: base.client({ auth: "a" }), names: () => events.map(({ name }) => name) };
}

describe("organizations", () => {
  test("a member is invited, accepts, goes public and leaves", async () => {
    const {
      github: { orgs },
      asAlice: { orgs: own },
      anonymous,
      level,
      names,
    } = setUpOrg();
    await orgs.update({ org, description: "Anvils", default_repository_permission: "write" });
    expect((await orgs.get({ org })).description).toBe("Anvils");
    await refused(orgs.get({ org: "alice" }), 404);
    expect(await each(orgs.list(), "login")).toEqual([org]);

    expect((await orgs.setMembershipForUser(alice)).state).toBe("pending");
    expect([await orgs.checkMembershipForUser(alice), await level("alice")]).toEqual([false, "none"]);
    expect(await own.listMembershipsForAuthenticatedUser({ state: "pending" }).all()).toHaveLength(1);
    await own.updateMembershipForAuthenticatedUser({ org, state: "active" });
    expect([await orgs.checkMembershipForUser(alice), await level("alice")]).toEqual([true, "write"]);
    expect(await own.getMembershipForAuthenticatedUser({ org })).toEqual(await orgs.getMembershipForUser(alice));
    expect(await each(own.listForAuthenticatedUser(), "login")).toEqual([org]);
    expect(await each(orgs.listMembers({ org, role: "admin" }), "login")).toEqual(["test-user"]);

    await refused(orgs.setPublicMembershipForAuthenticatedUser(alice), 403);
    await own.setPublicMembershipForAuthenticatedUser(alice);
    expect(await orgs.checkPublicMembershipForUser(alice)).toBe(true);
    expect(await each(anonymous.orgs.listMembers({ org }), "login")).toEqual(["alice"]);
    expect(await each(orgs.listForUser({ username: "alice" }), "login")).toEqual([org]);
    await own.removePublicMembershipForAuthenticatedUser(alice);
    expect(await orgs.listPublicMembers({ org }).all()).toEqual([]);
    await refused(orgs.removeMember({ org, username: "test-user" }), 403, "last admin");
    await orgs.removeMember(alice);
    expect(names()).toEqual(["organization.member_added", "organization.member_removed"]);
  });

  test("invitations by id or address keep their teams", async () => {
    const { github } = setUpOrg();
    const { orgs, teams } = github;
    const team_ids = [(await teams.create({ org, name: "Core" })).id];
    const invitee_id = Number((await github.users.getByUsername({ username: "alice" })).id);
    await orgs.createInvitation({ org, invitee_id, team_ids, role: "admin" });
    await refused(orgs.createInvitation({ org, invitee_id }), 422);
    const at = { org, invitation_id: (await orgs.createInvitation({ org, email: "b@example.com", team_ids })).id };
    expect(await each(orgs.listInvitationTeams(at), "slug")).toEqual(["core"]);
    expect(await each(orgs.listPendingInvitations({ org, role: "admin" }), "login")).toEqual(["alice"]);
    expect(await each(teams.listPendingInvitationsInOrg({ org, team_slug: "core" }), "login")).toEqual(["alice", null]);
    await orgs.cancelInvitation(at);
    await orgs.removeMembershipForUser(alice);
    expect(await orgs.listPendingInvitations({ org }).all()).toEqual([]);
  });

  test("a child team has its parent's repositories, and its members belong to the parent", async () => {
    const { fake, github, asAlice, level, names } = setUpOrg();
    const { teams } = github;
    fake.addOrg(org, { members: { alice: "member" }, teams: { "Core Team": ["bob"] } });
    const core = { org, team_slug: "core-team" };
    const parent_team_id = (await teams.getByName(core)).id;
    await refused(teams.create({ org, name: "core team" }), 422, "unique");
    await refused(teams.create({ org, name: "Web", parent_team_id, privacy: "secret" }), 422, "secret");
    await teams.create({ org, name: "Web", parent_team_id });
    const site = { org, team_slug: (await teams.updateInOrg({ org, team_slug: "web", name: "Site" })).slug };
    await refused(teams.updateInOrg({ ...core, parent_team_slug: "site" }), 422);
    expect(await each(teams.listChildInOrg(core), "slug")).toEqual(["site"]);

    await teams.addOrUpdateMembershipForUserInOrg({ ...site, username: "alice" });
    await teams.addOrUpdateRepoPermissionsInOrg({ ...core, repo, permission: "maintain" });
    expect(await level("alice")).toBe("write");
    expect(await teams.checkPermissionsForRepoInOrg({ ...site, repo })).toBe(true);
    expect((await teams.getPermissionsForRepoInOrg({ ...site, repo }))?.role_name).toBe("maintain");
    expect(await each(github.repos.listTeams(repo), "permission")).toEqual(["maintain"]);
    expect(await each(teams.listMembersInOrg({ ...core, role: "member" }), "login")).toEqual(["alice", "bob"]);
    expect((await teams.getMembershipForUserInOrg({ ...core, username: "alice" })).state).toBe("active");
    expect(await each(asAlice.teams.listForAuthenticatedUser(), "slug")).toEqual(["core-team", "site"]);
    await teams.removeMembershipForUserInOrg({ ...site, username: "alice" });
    expect(await level("alice")).toBe("read");

    await github.repos.createInOrg({ org, name: "gadget", team_id: parent_team_id });
    await teams.removeRepoInOrg({ ...core, repo });
    expect(await each(teams.listReposInOrg(core), "name")).toEqual(["gadget"]);
    expect(await each(teams.list({ org }), "name")).toEqual(["Core Team", "Site"]);
    await teams.deleteInOrg(core);
    expect(await teams.list({ org }).all()).toEqual([]);
    expect(names()).toEqual(
      expect.arrayContaining(["team.edited", "membership.removed", "team.added_to_repository", "team.deleted"]),
    );
  });

  test("an outsider becomes a collaborator by accepting an invitation", async () => {
    const { seed, github, asAlice, level, names } = setUpOrg();
    const { repos } = github;
    const at = { repo, username: "alice" };
    const invite = async () => (await repos.addCollaborator(at))?.id as number;
    await repos.deleteInvitation({ repo, invitation_id: await invite() });
    await asAlice.repos.declineInvitationForAuthenticatedUser({ invitation_id: await invite() });
    const invitation_id = await invite();
    expect(await invite()).toBe(invitation_id);
    await repos.updateInvitation({ repo, invitation_id, permissions: "triage" });
    expect(await each(repos.listInvitations(repo), "permissions")).toEqual(["triage"]);
    expect(await each(asAlice.repos.listInvitationsForAuthenticatedUser(), "id")).toEqual([invitation_id]);
    expect(await repos.checkCollaborator(at)).toBe(false);
    await refused(repos.acceptInvitationForAuthenticatedUser({ invitation_id }), 404);
    await asAlice.repos.acceptInvitationForAuthenticatedUser({ invitation_id });
    expect([await repos.checkCollaborator(at), await level("alice"), await level("test-user")]).toEqual([
      true,
      "read",
      "admin",
    ]);
    expect(await repos.addCollaborator({ ...at, permission: "admin" })).toBeUndefined();

    seed.addCollaborator({ username: "bob" });
    expect(await each(repos.listCollaborators({ repo, affiliation: "outside" }), "role_name")).toEqual([
      "admin",
      "write",
    ]);
    expect(await each(repos.listCollaborators({ repo, permission: "admin" }), "login")).toEqual(["test-user", "alice"]);
    await repos.removeCollaborator(at);
    expect(await each(github.orgs.listOutsideCollaborators({ org }), "login")).toEqual(["bob"]);
    await github.orgs.removeOutsideCollaborator({ org, username: "bob" });
    expect(await level("bob")).toBe("none");
    expect(names()).toEqual(["member.added", "member.edited", "member.added", "member.removed"]);
  });
});
