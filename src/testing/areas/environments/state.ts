import type { Context } from "../../server/context.js";
import { found } from "../../server/reply.js";
import { type Made, type RepoState, sameName } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import type { AppRecord } from "../apps/state.js";

export interface BranchPolicyRecord {
  id: number;
  name: string;
  type: string;
}

export interface EnvironmentRecord extends Made {
  name: string;
  wait_timer: number;
  prevent_self_review: boolean;
  can_admins_bypass: boolean;
  reviewers: readonly { type?: string | undefined; id?: number | undefined }[] | null;
  deployment_branch_policy: { protected_branches: boolean; custom_branch_policies: boolean } | null;
  policies: BranchPolicyRecord[];
  customRules: { id: number; app: AppRecord }[];
}

export const environmentsOf = slot<RepoState, EnvironmentRecord[]>(() => []);

export function findEnvironment({ repo }: Context, name: unknown): EnvironmentRecord | undefined {
  return environmentsOf(repo).find((environment) => sameName(environment.name, String(name)));
}

export function environmentAt(context: Context, name: unknown): EnvironmentRecord {
  return found(findEnvironment(context, name));
}
