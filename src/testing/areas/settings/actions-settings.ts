// A repository's settings for Actions, which are stored and given back.

import type { OperationName } from "../../operations.js";
import { checkChoices, fieldsOf } from "../../server/choices.js";
import { type Routes, route } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { NO_CONTENT, ok } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";

/** The routes that read and write one group of settings, named without their `get` and `set`. */
function group(name: string, defaults: Params): Routes {
  const valuesOf = slot<RepoState, Params>(() => ({ ...defaults }));
  const setter = `actions.set${name}` as OperationName;
  return {
    [`actions.get${name}`]: route([], ({ repo }) => ok(valuesOf(repo))),
    [setter]: route<Params>(fieldsOf(setter), ({ repo }, params) => {
      checkChoices(setter, params);
      Object.assign(valuesOf(repo), params);
      return NO_CONTENT;
    }),
  };
}

export const actionsSettings: Routes = {
  ...group("GithubActionsPermissionsRepository", {
    enabled: true,
    allowed_actions: "all",
    sha_pinning_required: false,
  }),
  ...group("AllowedActionsRepository", { github_owned_allowed: true, verified_allowed: false, patterns_allowed: [] }),
  ...group("GithubActionsDefaultWorkflowPermissionsRepository", {
    default_workflow_permissions: "read",
    can_approve_pull_request_reviews: false,
  }),
  ...group("ArtifactAndLogRetentionSettingsRepository", { days: 90, maximum_allowed_days: 90 }),
  ...group("ForkPrContributorApprovalPermissionsRepository", { approval_policy: "first_time_contributors" }),
  ...group("WorkflowAccessToRepository", { access_level: "none" }),
};
