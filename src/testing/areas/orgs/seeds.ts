import { invalid } from "../../../errors/arguments.js";
import type { Team } from "../../../index.js";
import { checkText } from "../../../resources/jobs/job.js";
import { isRecord } from "../../../support/values.js";
import { isBot } from "../../models/users.js";
import { type RepoSeeds, run, type Seeder } from "../../seeding/seeder.js";
import { checkChoice, found } from "../../server/reply.js";
import type { Account } from "../../state/world.js";
import { owningOrganization } from "../repos/changes.js";
import { activate, invite, setTeamMember } from "./changes.js";
import { setCollaborator } from "./collaborators.js";
import { checkedRole, givenUser, membershipIn, orgAt, teamAt } from "./state.js";
import type { OrgSeed } from "./types.js";
export function seedOrg(seeder: Seeder, login: string, seed: OrgSeed): void {
  const context = seeder.begin(seed, ["members", "teams"]);
  const { members = {}, teams: given = {} } = seed;
  if (typeof login !== "string" || !/^[\w-]+$/.test(login)) throw invalid("org", 'a name such as "acme"', login);
  if (!isRecord(members)) throw invalid("members", "an object of roles by login", members);
  if (!isRecord(given) || !Object.values(given).every(Array.isArray))
    throw invalid("teams", "an object of lists of logins", given);
  for (const role of Object.values(members)) checkChoice("members", role, ["admin", "member"]);
  const org = orgAt(context, owningOrganization(context, login));
  const admit = (name: string, role: "admin" | "member"): Account => {
    const user = givenUser(context, name);
    activate(context, org, membershipIn(org, user) ?? invite(context, org, user, role));
    return user;
  };
  if (!isBot(context.login)) admit(context.login, "admin");
  for (const [name, role] of Object.entries(members)) found(membershipIn(org, admit(name, role))).role = role;
  for (const [name, logins] of Object.entries(given)) {
    const { slug } = run<Team>(context, "teams.create", { org: login, name, privacy: "closed" });
    const team = teamAt(context, { org: login, team_slug: slug });
    for (const member of logins) setTeamMember(context, team, admit(member, "member"), "member");
  }
}

export const orgSeeds: RepoSeeds = {
  addCollaborator(seeder, seed) {
    const context = seeder.begin(seed, ["username", "permission"]);
    checkText("username", seed.username);
    const role = checkedRole(seed.permission ?? "push");
    setCollaborator(context, givenUser(context, seed.username), role);
  },
};
