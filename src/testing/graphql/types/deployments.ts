import type * as Schema from "@octokit/graphql-schema";
import { type DeploymentRecord, deploymentsOf, keptStatuses } from "../../areas/deployments/state.js";
import type { EnvironmentRecord } from "../../areas/environments/state.js";
import type { GitCommit } from "../../git/objects.js";
import { byTime, NEWEST_FIRST } from "../connections.js";
import { type Field, idFields, isAmong, madeFields, member, type Table, takes } from "../fields.js";
import { refNamed } from "./refs.js";

type StatusOfDeployment = DeploymentRecord["statuses"][number];

/** `commitOf` narrows the repository's deployments to those of one commit. */
export function deploymentsField<Value>(commitOf?: (value: Value) => GitCommit): Field<Value> {
  return takes(
    ["environments", "orderBy"],
    (value, { repo }, { environments, orderBy }: Schema.RepositoryDeploymentsArgs) => {
      const sha = commitOf?.(value).sha;
      const kept = deploymentsOf(repo).filter(
        (deployment) => (!sha || deployment.fields.sha === sha) && isAmong(environments, deployment.fields.environment),
      );
      return byTime(kept, orderBy);
    },
  );
}

export const deploymentTypes = {
  Environment: {
    ...idFields<EnvironmentRecord>("EN", ({ id }) => id),
    name: ({ name }) => name,
  } satisfies Table<EnvironmentRecord>,

  Deployment: {
    ...madeFields<DeploymentRecord>("DE"),
    creator: ({ login }) => login,
    commit: ({ fields }, { repo }) => repo.git.find("commit", fields.sha),
    commitOid: ({ fields }) => fields.sha,
    ref: ({ fields }, { repo }) => refNamed(repo, fields.ref),
    task: ({ fields }) => fields.task,
    description: ({ fields }) => fields.description,
    environment: ({ fields }) => fields.environment,
    latestEnvironment: ({ fields }) => fields.environment,
    originalEnvironment: ({ fields }) => fields.original_environment ?? fields.environment,
    // GitHub keeps a payload as JSON text, and encodes that text again here.
    payload: ({ fields: { payload } }) =>
      payload ? JSON.stringify(typeof payload === "string" ? payload : JSON.stringify(payload)) : null,
    state: ({ statuses: [latest] }) => (latest?.state === "success" ? "ACTIVE" : member(latest?.state ?? "pending")),
    latestStatus: ({ statuses }) => statuses[0],
    statuses: (deployment, { now }) => byTime(keptStatuses(deployment, now), NEWEST_FIRST),
  } satisfies Table<DeploymentRecord>,

  DeploymentStatus: {
    ...madeFields<StatusOfDeployment>("DES"),
    creator: ({ login }) => login,
    state: ({ state }) => member(state),
    description: ({ description }) => description,
    environment: ({ environment }) => environment,
    environmentUrl: ({ environment_url }) => environment_url || null,
    logUrl: ({ log_url }) => log_url || null,
    deployment: (status, { repo }) => deploymentsOf(repo).find(({ statuses }) => statuses.includes(status)),
  } satisfies Table<StatusOfDeployment>,
};
