import type { Area } from "../../server/area.js";
import { type Context, on } from "../../server/context.js";
import { emitted } from "../events.js";
import { teamsGiven } from "../repos/changes.js";
import { admitFounder, setTeamRepo } from "./changes.js";
import { collaborators } from "./collaborators.js";
import { orgMembers } from "./members.js";
import { orgs } from "./orgs.js";
import { orgSeeds } from "./seeds.js";
import { ownerOf, teamsOf } from "./state.js";
import { teams } from "./teams.js";

function giveToTeams(context: Context, { ids }: { ids: readonly number[] }): void {
  for (const team of teamsOf(ownerOf(context))) if (ids.includes(team.id)) setTeamRepo(context, team, team.permission);
}

export const orgsArea: Area = {
  routes: { ...orgs, ...orgMembers, ...teams, ...collaborators },
  listeners: [on(emitted, admitFounder), on(teamsGiven, giveToTeams)],
  seeds: orgSeeds,
};
