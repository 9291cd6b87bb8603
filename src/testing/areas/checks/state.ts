import type { CheckRun, CommitStatus } from "../../../index.js";
import type { Fields, Given } from "../../models/place.js";
import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
export interface StatusRecord extends Made, Pick<CommitStatus, "state" | "context"> {
  sha: string;
  description: string | null | undefined;
  target_url: string | null | undefined;
}

export interface CheckRunRecord extends Given<Omit<CheckRun, "output">, "id" | "name" | "head_sha" | "status"> {
  output: Fields<CheckRun["output"]>;
}

/** Both are newest first. */
export const statusesOf = slot<RepoState, StatusRecord[]>(() => []);
export const checkRunsOf = slot<RepoState, CheckRunRecord[]>(() => []);
