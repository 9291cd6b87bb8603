import type { Seed } from "../../seeding/types.js";
export interface IssueSeed extends Seed {
  title?: string | undefined;
  body?: string | undefined;
  state?: "open" | "closed" | undefined;
  labels?: readonly string[] | undefined;
  /** Its title. One that the repository lacks is made. */
  milestone?: string | undefined;
  assignees?: readonly string[] | undefined;
}

export interface CommentSeed extends Seed {
  issue_number: number;
  body: string;
}
