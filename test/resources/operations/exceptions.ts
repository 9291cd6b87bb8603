// Where a method departs from the plain reading of its operation, on purpose.

export const RENAMED: Record<string, string> = {
  "repos/list-deployments": "deployments.list",
  "repos/get-deployment": "deployments.get",
  "repos/create-deployment": "deployments.create",
  "repos/delete-deployment": "deployments.delete",
  "repos/list-deployment-statuses": "deployments.listStatuses",
  "repos/get-deployment-status": "deployments.getStatus",
  "repos/create-deployment-status": "deployments.createStatus",
  "repos/list-releases": "releases.list",
  "repos/get-release": "releases.get",
  "repos/get-latest-release": "releases.getLatest",
  "repos/get-release-by-tag": "releases.getByTag",
  "repos/create-release": "releases.create",
  "repos/update-release": "releases.update",
  "repos/delete-release": "releases.delete",
  "repos/generate-release-notes": "releases.generateNotes",
  "repos/list-release-assets": "releases.listAssets",
  "repos/get-release-asset": "releases.getAsset",
  "repos/update-release-asset": "releases.updateAsset",
  "repos/delete-release-asset": "releases.deleteAsset",
  "repos/upload-release-asset": "releases.uploadAsset",
  "search/issues-and-pull-requests": "search.issues",
};

/** GETs that have the look of a list, but give their whole reply. */
export const NOT_LISTS = [
  // The envelope is the point.
  "actions/get-concurrency-group-for-repository",
  "billing/get-cost-center",
  "orgs/get-cluster-deployment-records-job",
  "repos/compare-commits",
  "repos/compare-commits-with-basehead",
  "repos/get-combined-status-for-ref",
  "repos/get-commit",
  // Two lists side by side.
  "pulls/list-requested-reviewers",
  "secret-scanning/list-enterprise-pattern-configs",
  "secret-scanning/list-org-pattern-configs",
  "teams/external-idp-group-info-for-org",
  // One computed result.
  "repos/get-code-frequency-stats",
  "repos/get-commit-activity-stats",
  "repos/get-contributors-stats",
  "repos/get-punch-card-stats",
];

/** These describe a 200 too, which only another media type gets. */
export const CHECKS = ["teams/check-permissions-for-repo-in-org", "teams/check-permissions-for-repo-legacy"];

/** POSTs that only read, and so may be sent again. */
export const READING_POSTS = [
  "apps/check-token",
  "markdown/render",
  "markdown/render-raw",
  "orgs/list-attestations-bulk",
  "repos/generate-release-notes",
  "users/list-attestations-bulk",
];

/** Query lists that are sent as `name[]=a&name[]=b`. */
export const REPEATED_IN = ["orgs/list-pat-grant-requests", "orgs/list-pat-grants"];

/**
 * Reply examples that contradict their own schema in a way that must throw, by what is wrong with them.
 * google/go-github reads the hosted runners' lists as the schemas have them.
 */
export const BROKEN_EXAMPLES: Record<string, string[]> = {
  "one item in place of the list": [
    "actions/get-hosted-runners-github-owned-images-for-org default",
    "actions/get-hosted-runners-machine-specs-for-org default",
    "actions/get-hosted-runners-partner-images-for-org default",
    "actions/get-hosted-runners-github-owned-images-for-enterprise default",
    "actions/get-hosted-runners-machine-specs-for-enterprise default",
    "actions/get-hosted-runners-partner-images-for-enterprise default",
    "enterprise-team-organizations/get-assignments default",
    "orgs/list-custom-roles default",
    "projects/list-for-org default",
    "projects/list-for-user default",
    "projects/list-items-for-org default",
    "projects/list-items-for-user default",
    "projects/list-view-items-for-org default",
    "projects/list-view-items-for-user default",
  ],
  "an array around an object's fields": [
    "orgs/list-attestations-bulk default",
    "repos/list-cache-info default",
    "repos/list-custom-deployment-rule-integrations default",
    "users/list-attestations-bulk default",
  ],
  "a string that YAML read as a number or a boolean": [
    "actions/list-org-variables default",
    "agents/list-org-variables default",
    "dependabot/repository-access-for-enterprise default",
    "dependabot/repository-access-for-org default",
    "meta/get default",
  ],
  "the reply to another route or media type": [
    "actions/list-custom-images-for-enterprise default",
    "actions/list-custom-images-for-org default",
    "repos/create-tag-protection default",
    "activity/list-stargazers-for-repo alternative-response-with-star-creation-timestamps",
  ],
  "an id in quotes, which the requests take as a number": [
    "teams/external-idp-group-info-for-org default",
    "teams/link-external-idp-group-to-team-for-org default",
    "teams/list-external-idp-groups-for-org default",
    "teams/list-linked-external-idp-groups-to-team-for-org default",
  ],
  "another name for the list": ["enterprise-admin/list-vss default"],
  "an ellipsis for the items": ["search/issues-and-pull-requests lexical-fallback"],
};

/** Request examples that contradict their own schema, and so must not compile, by what is wrong with them. */
export const WRONG_REQUEST_EXAMPLES: Record<string, string[]> = {
  "another name for a field": [
    "codespaces/publish-for-authenticated-user default",
    "enterprise-admin/create-audit-log-stream default",
    "orgs/list-attestations-bulk withPredicateType",
    "repos/create-enterprise-ruleset default",
    "repos/update-enterprise-ruleset default",
    "users/list-attestations-bulk withPredicateType",
  ],
  "a field as the reply has it": [
    "migrations/update-import example-2",
    "projects/add-field-for-org single_select_field",
    "projects/add-field-for-user single_select_field",
  ],
  "the body of another route": ["codespaces/create-with-pr-for-authenticated-user default"],
  "a field's value in place of the body": ["security-advisories/update-repository-advisory update_vvrs"],
};

/** Getting a token is no write. */
export const GIVE_TOKENS = ["apps/create-installation-access-token", "apps/scope-token"];
