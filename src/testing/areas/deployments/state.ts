import type { Deployment, DeploymentStatus } from "../../../index.js";
import type { Given } from "../../models/place.js";
import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
export interface DeploymentRecord extends Made {
  fields: Given<Deployment, "sha" | "ref" | "task" | "environment" | "production_environment">;
  /** Newest first. */
  statuses: (Made & Given<DeploymentStatus, "state">)[];
}

/** Newest first. */
export const deploymentsOf = slot<RepoState, DeploymentRecord[]>(() => []);

const STATUS_LIFETIME = 90 * 86_400_000;

/** GitHub keeps a deployment's latest status, and deletes the earlier ones after 90 days. */
export function keptStatuses({ statuses }: DeploymentRecord, now: string): DeploymentRecord["statuses"] {
  const earliest = Date.parse(now) - STATUS_LIFETIME;
  return statuses.filter(({ created_at }, index) => index === 0 || Date.parse(created_at) >= earliest);
}
