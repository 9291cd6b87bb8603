import { identity, idOf } from "../../models/place.js";
import { checkChoices } from "../../server/choices.js";
import { type Context, type Routes, route } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { checkChoice, found, invalidRequest, ok } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import { deploymentsOf } from "../deployments/state.js";
import type { FakeEvent } from "../events.js";
import { accountWithId, ownerOf, teamsOf } from "../orgs/state.js";
import { teamView } from "../orgs/views.js";
import { type BranchPolicyRecord, type EnvironmentRecord, environmentAt, environmentsOf } from "./state.js";

const LONGEST_WAIT_MINUTES = 43_200;
const MOST_REVIEWERS = 6;

/** As on GitHub, an id that is no user's or team's is left out. */
export function reviewerViews(context: Context, { reviewers }: EnvironmentRecord): object[] {
  return (reviewers ?? []).flatMap(({ type, id }) => {
    const team = type === "Team" && teamsOf(ownerOf(context)).find((one) => one.id === id);
    const user = type === "User" && accountWithId(context, id);
    return team
      ? { type, reviewer: teamView(context, team) }
      : user
        ? { type, reviewer: context.user(user.login) }
        : [];
  });
}

export function environmentSummary({ place }: Context, { id, name }: EnvironmentRecord): object {
  return {
    ...identity("EN", id),
    name,
    url: `${place.api}/environments/${encodeURIComponent(name)}`,
    html_url: `${place.web}/deployments/activity_log?environments_filter=${encodeURIComponent(name)}`,
  };
}

function environmentView(context: Context, environment: EnvironmentRecord): object {
  const { id, wait_timer, prevent_self_review, can_admins_bypass, deployment_branch_policy, created_at, updated_at } =
    environment;
  const reviewers = reviewerViews(context, environment);
  const rules = [
    wait_timer > 0 && { type: "wait_timer", wait_timer },
    reviewers.length > 0 && { type: "required_reviewers", prevent_self_review, reviewers },
    deployment_branch_policy && { type: "branch_policy" },
  ];
  return {
    ...environmentSummary(context, environment),
    created_at,
    updated_at,
    can_admins_bypass,
    protection_rules: rules.flatMap((rule) => (rule ? { ...identity("GA", idOf(`${id} ${rule.type}`)), ...rule } : [])),
    deployment_branch_policy,
  };
}

const environments = new Stored<EnvironmentRecord>({
  resource: "Environment",
  items: ({ repo }) => environmentsOf(repo),
  key: ["environment_name", "name"],
  fields: ["wait_timer", "prevent_self_review", "reviewers", "deployment_branch_policy", "can_admins_bypass"],
  make: (context, { environment_name }) => ({
    ...context.made(),
    name: String(environment_name),
    wait_timer: 0,
    prevent_self_review: false,
    can_admins_bypass: true,
    reviewers: null,
    deployment_branch_policy: null,
    policies: [],
    customRules: [],
  }),
  check(_, environment) {
    const { wait_timer, reviewers, deployment_branch_policy: policy } = environment;
    checkChoices("repos.createOrUpdateEnvironment", environment);
    if (wait_timer < 0 || wait_timer > LONGEST_WAIT_MINUTES)
      throw invalidRequest(`"wait_timer" must be from 0 to ${LONGEST_WAIT_MINUTES}.`);
    if (reviewers && reviewers.length > MOST_REVIEWERS)
      throw invalidRequest(`No more than ${MOST_REVIEWERS} reviewers are allowed.`);
    if (
      policy &&
      (typeof policy.protected_branches !== "boolean" || policy.custom_branch_policies !== !policy.protected_branches)
    ) {
      throw invalidRequest(
        'One of "protected_branches" and "custom_branch_policies" must be true, and the other false.',
      );
    }
    if (!policy?.custom_branch_policies) environment.policies = [];
  },
  view: environmentView,
});

function policiesIn(context: Context, { environment_name }: Params): BranchPolicyRecord[] {
  const { deployment_branch_policy, policies: all } = environmentAt(context, environment_name);
  return found(deployment_branch_policy?.custom_branch_policies && all);
}

const policyView = ({ id, name, type }: BranchPolicyRecord): object => ({ ...identity("GBP", id), name, type });

const policies = new Stored<BranchPolicyRecord>({
  resource: "DeploymentBranchPolicy",
  items: policiesIn,
  key: ["branch_policy_id", "id"],
  fields: ["name", "type"],
  make: ({ world }) => ({ id: world.nextId(), name: "", type: "branch" }),
  check: (_, { type }) => checkChoice("type", type, ["branch", "tag"]),
  view: (_, policy) => policyView(policy),
});

/** A deployment makes the environment that it names. */
export function addDeployedEnvironment(context: Context, { name }: FakeEvent): void {
  if (name !== "deployment") return;
  const params = { environment_name: deploymentsOf(context.repo)[0]?.fields.environment };
  if (params.environment_name && !environments.find(context, params)) environments.save(context, params);
}

export const environmentRoutes: Routes = {
  "repos.getAllEnvironments": environments.list({ envelope: "environments" }),
  "repos.getEnvironment": environments.get(),
  "repos.createOrUpdateEnvironment": environments.put(),
  "repos.deleteAnEnvironment": environments.delete(),
  "repos.listDeploymentBranchPolicies": policies.list({ envelope: "branch_policies" }),
  "repos.getDeploymentBranchPolicy": policies.get(),
  "repos.updateDeploymentBranchPolicy": policies.update(),
  "repos.deleteDeploymentBranchPolicy": policies.delete(),

  "repos.createDeploymentBranchPolicy": route<Params>(["name", "type"], (context, params) => {
    const twin = policiesIn(context, params).find(
      ({ name, type }) => name === params.name && type === (params.type ?? "branch"),
    );
    if (!twin) return ok(policyView(policies.save(context, params)));
    const environment = encodeURIComponent(String(params.environment_name));
    return {
      status: 303,
      headers: { location: `${context.place.api}/environments/${environment}/deployment-branch-policies/${twin.id}` },
    };
  }),
};
