// How a deployment ended. GitHub deletes all but its latest status after 90 days, and that one is often `inactive`.
import type { DeploymentStatus } from "../../../models/generated/types/index.js";
import { isFinal } from "./statuses.js";

// `deactivate` puts these on an `inactive` status, so that it does not come to pass for a success.
// Later releases read them, so they must never change.
const RETIRED_FAILURE = "Retired after a failure (hubwright:v1)";
const RETIRED_UNFINISHED = "Retired before it ended (hubwright:v1)";

/** The status that says how the work ended, even from under an `inactive` one. `undefined` if it has not ended. */
export function outcomeOf(statuses: readonly DeploymentStatus[]): DeploymentStatus | undefined {
  const own = statuses.find((status) => isFinal(status) && status.state !== "inactive");
  return own ?? statuses.find(isFailure) ?? expiredSuccess(statuses);
}

export function isFailure({ state, description }: DeploymentStatus): boolean {
  return state === "failure" || state === "error" || (state === "inactive" && description === RETIRED_FAILURE);
}

/** GitHub retires only successes, so a deployment that has only `inactive` left counts as one that was live. */
export function expiredSuccess(statuses: readonly DeploymentStatus[]): DeploymentStatus | undefined {
  const mayHideSuccess = ({ state, description }: DeploymentStatus): boolean =>
    state === "inactive" && description !== RETIRED_FAILURE && description !== RETIRED_UNFINISHED;
  return statuses.every(mayHideSuccess) ? statuses.at(-1) : undefined;
}

/** The description for the `inactive` status that is to go on top of these. */
export function retirementNote(statuses: readonly DeploymentStatus[]): string | undefined {
  const outcome = outcomeOf(statuses);
  if (!outcome) return RETIRED_UNFINISHED;
  return isFailure(outcome) ? RETIRED_FAILURE : undefined;
}
