import type { TeamsCreateParams } from "../../../index.js";
import { idOf } from "../../models/place.js";
import { isBot } from "../../models/users.js";
import { checkChoices } from "../../server/choices.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { checkChoice, created, found, NO_CONTENT, ok, type Reply, validationFailed } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import type { RepoState } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { changesIn } from "../events.js";
import { listedRepoView } from "../repos/views.js";
import { accountNamed, ownAccount } from "../users/state.js";
import { emitTeam, setTeamMember, setTeamRepo } from "./changes.js";
import {
  checkedRole,
  givenUser,
  isInTeam,
  isOrgAdmin,
  lineageOf,
  membershipIn,
  membershipsOf,
  orgAt,
  ownerOf,
  permissionsView,
  roleName,
  type TeamRecord,
  teamAt,
  teamMembers,
  teamRole,
  teamsOf,
} from "./state.js";
import { fullTeamView, orgInvitationView, teamsInvitedTo, teamUrl, teamView } from "./views.js";

const FIELDS = ["name", "description", "privacy", "notification_setting", "permission"];
const PARENT_FIELDS = ["parent_team_id", "parent_team_slug"];

const slugOf = (name: string): string =>
  name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[^\w]+/g, "-")
    .replace(/^-|-$/g, "");

const stored = new Stored<TeamRecord>({
  resource: "Team",
  items: (context, { org }) => teamsOf(orgAt(context, org)),
  key: ["team_slug", "slug"],
  fields: [...FIELDS, "ldap_dn", "parent"],
  unique: "slug",
  taken: () => validationFailed("Team", "data", "unprocessable", "Name must be unique for this org"),
  make(context, params) {
    const org = orgAt(context, params.org);
    const made = context.made();
    // A request for a team's review knows the team by its slug alone, and derives the same id.
    const id = idOf(`${org.login}/${slugOf(String(params.name))}`);
    return {
      ...made,
      id: teamsOf(org).some((team) => team.id === id) ? made.id : id,
      org,
      name: "",
      slug: "",
      description: null,
      privacy: params.parent ? "closed" : "secret",
      notification_setting: "notifications_enabled",
      permission: "pull",
      parent: undefined,
      members: new Map(),
      repos: new Map(),
    };
  },
  check(_, team) {
    const { id, name, privacy, notification_setting, permission, parent } = team;
    checkChoices("teams.updateInOrg", { privacy, notification_setting, permission });
    team.slug = slugOf(name);
    team.parent ??= undefined;
    if (!team.slug) throw validationFailed("Team", "name", "invalid");
    if (parent && lineageOf(parent).some((above) => above.id === id))
      throw validationFailed("Team", "parent_team_id", "invalid");
    if (parent && [privacy, parent.privacy].includes("secret")) {
      throw validationFailed("Team", "privacy", "custom", "A secret team cannot be a parent or a child team");
    }
  },
  view: fullTeamView,
  changed(context, action, team, before) {
    emitTeam(
      context,
      team,
      action,
      action === "edited" ? (changesIn(before, team, ["name", "description", "privacy"]) ?? {}) : undefined,
    );
    if (action !== "deleted") return;
    for (const child of teamsOf(team.org).filter(({ parent }) => parent === team))
      stored.remove(context, { org: team.org.login }, child);
  },
});

/** The parameters with the parent's record, which is `null` to remove it. */
function withParent(context: Context, params: Params): Params {
  const { parent_team_id: id, parent_team_slug: slug } = params;
  if (!id && !slug) return { ...params, parent: id === null || slug === null ? null : undefined };
  const parent = teamsOf(orgAt(context, params.org)).find((team) => (id ? team.id === id : team.slug === slug));
  if (!parent) throw validationFailed("Team", "parent_team_id", "invalid");
  return { ...params, parent };
}

function teamRoute(act: (context: Context, team: TeamRecord, params: Params) => Reply, knows: string[] = []): Route {
  return route<Params>(knows, (context, params) => act(context, teamAt(context, params), params));
}

function listTeams(context: Context, all: TeamRecord[]): Reply {
  return paged(context, all, (team) => teamView(context, team));
}

/** An owner of the organization is a maintainer of each team that it is in. */
function roleInTeam({ org, members }: TeamRecord, user: Account): string {
  return isOrgAdmin(org, user) ? "maintainer" : (members.get(user) ?? "member");
}

function showMembership(context: Context, team: TeamRecord, { username }: Params): Reply {
  const user = accountNamed(context, String(username));
  found(team.members.has(user) || isInTeam(team, user));
  const url = `${teamUrl(context, team)}/memberships/${user.login}`;
  return ok({ url, role: roleInTeam(team, user), state: membershipIn(team.org, user)?.state });
}

function teamRepoView(context: Context, team: TeamRecord): object {
  const role = found(teamRole(team, context.repo));
  return { ...listedRepoView(context), permissions: permissionsView(role), role_name: roleName(role) };
}

export const teams: Routes = {
  "teams.list": route<Params>(["team_type"], (context, { org, team_type }) => {
    const all = teamsOf(orgAt(context, org));
    return listTeams(context, team_type === "enterprise" ? [] : all);
  }),

  "teams.getByName": stored.get(),
  "teams.deleteInOrg": stored.delete(),

  "teams.create": route<Params>(
    [...FIELDS, ...PARENT_FIELDS, "ldap_dn", "maintainers", "repo_names"],
    (context, params) => {
      const { maintainers = [], repo_names = [] } = params as Partial<TeamsCreateParams>;
      const org = orgAt(context, params.org);
      const users = [...maintainers, ...(isBot(context.login) || context.isSeed ? [] : [context.login])].map((login) =>
        givenUser(context, login),
      );
      const given = repo_names.map((name) => context.world.repo(name));
      if (given.some((repo) => repo?.owner !== org.login)) throw validationFailed("Team", "repo_names", "invalid");
      const team = stored.save(context, withParent(context, params));
      for (const user of users) setTeamMember(context, team, user, "maintainer");
      for (const repo of given) setTeamRepo(context.in(repo as RepoState), team, team.permission);
      return created(fullTeamView(context, team));
    },
  ),

  "teams.updateInOrg": teamRoute(
    (context, team, params) => ok(fullTeamView(context, stored.save(context, withParent(context, params), team))),
    [...FIELDS, ...PARENT_FIELDS],
  ),

  "teams.listChildInOrg": teamRoute((context, team) =>
    listTeams(
      context,
      teamsOf(team.org).filter(({ parent }) => parent === team),
    ),
  ),

  "teams.listForAuthenticatedUser": route([], (context) => {
    const user = ownAccount(context);
    const all = [...context.world.accounts.values()]
      .flatMap((org) => teamsOf(org))
      .filter((team) => isInTeam(team, user));
    return paged(context, all, (team) => fullTeamView(context, team));
  }),

  "teams.listMembersInOrg": teamRoute(
    (context, team, { role = "all" }) => {
      const all = teamMembers(team).filter((user) => role === "all" || roleInTeam(team, user) === role);
      return paged(context, all, ({ login }) => context.user(login));
    },
    ["role"],
  ),

  "teams.getMembershipForUserInOrg": teamRoute(showMembership),

  "teams.addOrUpdateMembershipForUserInOrg": teamRoute(
    (context, team, params) => {
      checkChoice("role", params.role, ["member", "maintainer"]);
      setTeamMember(
        context,
        team,
        givenUser(context, params.username),
        params.role === "maintainer" ? "maintainer" : "member",
      );
      return showMembership(context, team, params);
    },
    ["role"],
  ),

  "teams.removeMembershipForUserInOrg": teamRoute((context, team, { username }) => {
    setTeamMember(context, team, accountNamed(context, String(username)), undefined);
    return NO_CONTENT;
  }),

  "teams.listPendingInvitationsInOrg": teamRoute((context, team) => {
    const all = membershipsOf(team.org).filter(
      (one) => one.state === "pending" && teamsInvitedTo(team.org, one).includes(team),
    );
    return paged(context, all, (invitation) => orgInvitationView(context, team.org, invitation));
  }),

  "teams.listReposInOrg": teamRoute((context, team) =>
    paged(
      context,
      context.visibleRepos.filter((repo) => teamRole(team, repo)),
      (repo) => teamRepoView(context.in(repo), team),
    ),
  ),

  "teams.checkPermissionsForRepoInOrg": teamRoute(({ repo }, team) => found(teamRole(team, repo) && NO_CONTENT)),
  "teams.getPermissionsForRepoInOrg": teamRoute((context, team) => ok(teamRepoView(context, team))),

  "teams.addOrUpdateRepoPermissionsInOrg": teamRoute(
    (context, team, { permission = team.permission }) => {
      setTeamRepo(context, team, checkedRole(permission));
      return NO_CONTENT;
    },
    ["permission"],
  ),

  "teams.removeRepoInOrg": teamRoute((context, team) => {
    setTeamRepo(context, team, undefined);
    return NO_CONTENT;
  }),

  "repos.listTeams": route([], (context) => {
    const { repo } = context;
    return paged(
      context,
      teamsOf(ownerOf(context)).filter(({ repos: given }) => given.has(repo)),
      (team) => {
        const permission = teamRole(team, repo);
        return { ...teamView(context, team), permission, permissions: permissionsView(permission) };
      },
    );
  }),
};
