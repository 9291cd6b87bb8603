import type { Deployment, DeploymentStatus } from "../../index.js";
import { fill, type Given, identity, type Place, SOME_SHA, timesOf } from "./place.js";
import { userModel } from "./users.js";

export function deploymentModel({ hosts, api }: Place, fields: Given<Deployment, "id">): Deployment {
  const { id, environment = "production" } = fields;
  const url = `${api}/deployments/${id}`;
  return fill<Deployment>(
    {
      ...identity("DE", id),
      sha: SOME_SHA,
      ref: "main",
      task: "deploy",
      payload: {},
      description: null,
      environment,
      original_environment: environment,
      transient_environment: false,
      production_environment: environment === "production",
      creator: userModel(hosts),
      performed_via_github_app: null,
      ...timesOf(fields),
      url,
      statuses_url: `${url}/statuses`,
      repository_url: api,
    },
    fields,
  );
}

export function deploymentStatusModel(
  { hosts, api }: Place,
  deployment: number,
  fields: Given<DeploymentStatus, "id">,
): DeploymentStatus {
  const { id, log_url = fields.target_url ?? "" } = fields;
  return fill<DeploymentStatus>(
    {
      ...identity("DES", id),
      state: "success",
      description: "",
      environment: "production",
      environment_url: "",
      log_url,
      target_url: log_url,
      creator: userModel(hosts),
      performed_via_github_app: null,
      ...timesOf(fields),
      url: `${api}/deployments/${deployment}/statuses/${id}`,
      deployment_url: `${api}/deployments/${deployment}`,
      repository_url: api,
    },
    fields,
  );
}
