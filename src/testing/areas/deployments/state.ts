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
