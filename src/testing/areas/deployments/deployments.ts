import type {
  Deployment,
  DeploymentStatus,
  DeploymentsCreateParams,
  DeploymentsCreateStatusParams,
  DeploymentsGetParams,
  DeploymentsGetStatusParams,
  DeploymentsListParams,
} from "../../../index.js";
import { contains } from "../../git/history.js";
import { mergeTrees } from "../../git/merge.js";
import type { GitCommit } from "../../git/objects.js";
import { deploymentModel, deploymentStatusModel } from "../../models/deployments.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import {
  checkChoice,
  checkLength,
  checkWebUrl,
  created,
  found,
  NO_CONTENT,
  ok,
  Refusal,
  type Reply,
  validationFailed,
} from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import { currentRuns, currentStatuses } from "../checks/state.js";
import { emit } from "../events.js";
import { moveRef } from "../git/changes.js";
import { type DeploymentRecord, deploymentsOf, keptStatuses } from "./state.js";

const STATES = ["error", "failure", "inactive", "in_progress", "queued", "pending", "success"];
const FILTERS = ["sha", "ref", "task", "environment"] as const;

function deploymentView(context: Context, { login, fields, statuses, ...made }: DeploymentRecord): Deployment {
  return deploymentModel(context.place, { ...fields, ...made, creator: context.user(login) });
}

function statusView(
  context: Context,
  id: number,
  { login, ...fields }: DeploymentRecord["statuses"][number],
): DeploymentStatus {
  return deploymentStatusModel(context.place, id, { ...fields, creator: context.user(login) });
}

function deploymentAt({ repo }: Context, id: number): DeploymentRecord {
  return found(deploymentsOf(repo).find((deployment) => deployment.id === id));
}

/** Brings a branch that is behind the default one up to date. GitHub then makes no deployment. */
function autoMerge(context: Context, ref: string): Reply | undefined {
  const { repo } = context;
  const { default_branch } = repo.settings;
  const name = ref.replace(/^(refs\/)?heads\//, "");
  const [branch, main] = [repo.branch(name), repo.branch()];
  if (!branch || !main || contains(branch, main)) return undefined;
  const tree = mergeTrees(repo.git, branch, main);
  if (!tree) throw new Refusal(409, `Conflict merging ${default_branch} into ${name}.`);
  const message = `Auto-merged ${default_branch} into ${name} on deployment.`;
  moveRef(context, `heads/${name}`, repo.git.commit([branch, main], tree, context.authorship(message)));
  return { status: 202, json: { message } };
}

function checkContexts(
  { repo }: Context,
  ref: string,
  { sha }: GitCommit,
  required: readonly string[] | undefined,
): void {
  const stateOf = (conclusion: string | null | undefined): string =>
    !conclusion ? "pending" : ["success", "neutral", "skipped"].includes(conclusion) ? "success" : "failure";
  const contexts = [
    ...currentStatuses(repo, sha).map(({ context, state }) => ({ context, state })),
    ...currentRuns(repo, sha).map(({ name, conclusion }) => ({ context: name, state: stateOf(conclusion) })),
  ];
  const passes = (name: string): boolean => {
    const states = contexts.filter(({ context }) => context === name).map(({ state }) => state);
    return states.length > 0 && states.every((state) => state === "success");
  };
  if ((required ?? contexts.map(({ context }) => context)).every(passes)) return;
  throw new Refusal(409, `Conflict: Commit status checks failed for ${ref}.`, [
    { contexts, resource: "Deployment", field: "required_contexts", code: "invalid" },
  ]);
}

/** What a success does to the earlier deployments of its environment. */
function retireEarlier(context: Context, { id, fields: { environment } }: DeploymentRecord): void {
  for (const earlier of deploymentsOf(context.repo)) {
    const { id: other, fields, statuses } = earlier;
    const isLive = other < id && fields.environment === environment && statuses[0]?.state === "success";
    if (!isLive || fields.transient_environment || fields.production_environment) continue;
    statuses.unshift({ ...context.made(), state: "inactive", environment });
    earlier.updated_at = context.now;
  }
}

export const deployments: Routes = {
  "deployments.list": route<DeploymentsListParams>(FILTERS, (context, params) => {
    const all = deploymentsOf(context.repo).filter(({ fields }) =>
      FILTERS.every((name) => !params[name] || params[name] === fields[name]),
    );
    return paged(context, all, (deployment) => deploymentView(context, deployment));
  }),

  "deployments.get": route<DeploymentsGetParams>([], (context, { deployment_id }) =>
    ok(deploymentView(context, deploymentAt(context, deployment_id))),
  ),

  "deployments.create": route<DeploymentsCreateParams>(
    [
      "ref",
      "task",
      "environment",
      "description",
      "payload",
      "auto_merge",
      "required_contexts",
      "transient_environment",
      "production_environment",
    ],
    (context, { auto_merge = true, required_contexts, ...params }) => {
      const {
        ref,
        task = "deploy",
        environment = "production",
        production_environment = environment === "production",
      } = params;
      const commit = ref === "" ? undefined : context.repo.resolve(ref);
      if (!commit) throw new Refusal(422, `No ref found for: ${ref}`);
      const merged = auto_merge && autoMerge(context, ref);
      if (merged) return merged;
      checkContexts(context, ref, commit, required_contexts);
      const fields = {
        ...params,
        payload: (params.payload ?? undefined) as Deployment["payload"] | undefined,
        sha: commit.sha,
        task,
        environment,
        original_environment: environment,
        production_environment,
      };
      const deployment = { ...context.made(), fields, statuses: [] };
      deploymentsOf(context.repo).unshift(deployment);
      emit(context, "deployment", "created", () => ({
        deployment: deploymentView(context, deployment),
        workflow: null,
        workflow_run: null,
      }));
      return created(deploymentView(context, deployment));
    },
  ),

  "deployments.delete": route<DeploymentsGetParams>([], (context, { deployment_id }) => {
    const deployment = deploymentAt(context, deployment_id);
    if (deployment.statuses[0]?.state === "success" && deploymentsOf(context.repo).length > 1) {
      const message = "We cannot delete an active deployment unless it is the only deployment in a given environment.";
      throw validationFailed("Deployment", undefined, "custom", message);
    }
    remove(deploymentsOf(context.repo), deployment);
    return NO_CONTENT;
  }),

  "deployments.listStatuses": route<DeploymentsGetParams>([], (context, { deployment_id }) =>
    paged(context, keptStatuses(deploymentAt(context, deployment_id), context.now), (status) =>
      statusView(context, deployment_id, status),
    ),
  ),

  "deployments.getStatus": route<DeploymentsGetStatusParams>([], (context, { deployment_id, status_id }) => {
    const status = keptStatuses(deploymentAt(context, deployment_id), context.now).find(({ id }) => id === status_id);
    return ok(statusView(context, deployment_id, found(status)));
  }),

  "deployments.createStatus": route<DeploymentsCreateStatusParams>(
    ["state", "description", "environment", "environment_url", "log_url", "target_url", "auto_inactive"],
    (context, { deployment_id, auto_inactive = true, ...params }) => {
      const deployment = deploymentAt(context, deployment_id);
      checkChoice("state", params.state, STATES);
      checkLength("DeploymentStatus", "description", params.description, 140);
      for (const name of ["environment_url", "log_url", "target_url"] as const)
        checkWebUrl("DeploymentStatus", name, params[name]);
      const { environment = deployment.fields.environment } = params;
      const status = {
        ...context.made(),
        state: params.state,
        environment,
        // GitHub takes a null for a text that is not given.
        description: params.description ?? undefined,
        environment_url: params.environment_url ?? undefined,
        log_url: params.log_url ?? undefined,
        target_url: params.target_url ?? undefined,
      };
      deployment.statuses.unshift(status);
      deployment.fields.environment = environment;
      deployment.updated_at = context.now;
      if (params.state === "success" && auto_inactive) retireEarlier(context, deployment);
      // GitHub sends no event for an inactive status.
      if (params.state !== "inactive") {
        emit(context, "deployment_status", "created", () => ({
          deployment_status: statusView(context, deployment_id, status),
          deployment: deploymentView(context, deployment),
        }));
      }
      return created(statusView(context, deployment_id, status));
    },
  ),
};
