import type { Seed } from "../../seeding/types.js";
export interface OrgSeed extends Seed {
  /** Roles by login. The seed's `user` is an owner, unless it is listed. */
  members?: Readonly<Record<string, "admin" | "member">> | undefined;
  /** The logins of each team's members, by the team's name. They become members of the organization too. */
  teams?: Readonly<Record<string, readonly string[]>> | undefined;
}

export interface CollaboratorSeed extends Seed {
  username: string;
  /** Default: `push`. */
  permission?: "pull" | "triage" | "push" | "maintain" | "admin" | undefined;
}
