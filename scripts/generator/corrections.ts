// Everything that the generator knows beyond GitHub's description, each entry with its evidence.
// An entry that no longer matches, or no longer changes anything, stops the generator.
//
// "Recordings" are real replies from the test suites of octokit.rb and hub4j/github-api. "Overrides" are
// those in the pyproject.toml of yanyongyu/githubkit. "By analogy" marks what nobody has been seen to meet.
import type { Corrections } from "./correction-types.js";
import type { JsonSchema } from "./description.js";

const ref = (name: string): JsonSchema => ({ $ref: `#/components/schemas/${name}` });
const arrayOf = (items: JsonSchema): JsonSchema => ({ type: "array", items });
const string: JsonSchema = { type: "string" };
const integer: JsonSchema = { type: "integer" };
const boolean: JsonSchema = { type: "boolean" };
const time: JsonSchema = { type: "string", format: "date-time" };
const access: JsonSchema = { type: "string", enum: ["read", "write"] };
const nullableString: JsonSchema = { type: "string", nullable: true };
const nullableRef = (name: string): JsonSchema => ({ ...ref(name), nullable: true });
const objectOf = (properties: Record<string, JsonSchema>): JsonSchema => ({
  type: "object",
  properties,
  required: Object.keys(properties),
});

const OPEN_OR_CLOSED = ["open", "closed"];
const COMMIT_STATES = ["error", "failure", "pending", "success"];
const VISIBILITIES = ["public", "private", "internal"];
const TEAM_PERMISSIONS = ["pull", "push", "admin"];

/** The targets for some of a schema's fields, whose names are separated by spaces. */
const fieldsOf = (schema: string, names: string): string[] => names.split(" ").map((name) => `${schema}.${name}`);

export const corrections: Corrections = {
  kept: [],

  methodNames: {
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
  },

  modelNames: {
    // These would hide a global, or one of the package's own names.
    Activity: "RepositoryActivity",
    Blob: "GitBlob",
    Event: "ActivityEvent",
    Page: "PagesSite",
    RateLimit: "RateLimitBucket",
    // These say too little, or the wrong thing.
    ActionsArtifactAndLogRetentionResponse: "ActionsArtifactAndLogRetention",
    ActionsGetDefaultWorkflowPermissions: "ActionsWorkflowPermissions",
    CheckAutomatedSecurityFixes: "AutomatedSecurityFixesStatus",
    CheckImmutableReleases: "ImmutableReleasesStatus",
    CodeScanningAlertInstanceList: "CodeScanningAlertInstanceItem",
    CodeScanningAlertItems: "CodeScanningAlertItem",
    CodeScanningOrganizationAlertItems: "CodeScanningOrganizationAlertItem",
    CodeSecurityConfigurationRepositories: "CodeSecurityConfigurationRepository",
    CreateBudget: "CreatedBudget",
    DeleteBudget: "DeletedBudget",
    Dependency: "SnapshotDependency",
    EnvironmentApprovals: "EnvironmentApproval",
    GetAllBudgets: "BudgetList",
    GetBudget: "BudgetDetails",
    Import: "SourceImport",
    InteractionLimitResponse: "InteractionLimit",
    IssueTypeWebhook: "IssueTypeSimple",
    Key: "SshKey",
    KeySimple: "SshKeySimple",
    Language: "Languages",
    Manifest: "SnapshotManifest",
    Metadata: "SnapshotMetadata",
    OrgRules: "OrgRule",
    PorterAuthor: "SourceImportAuthor",
    PorterLargeFile: "SourceImportLargeFile",
    ProjectsV2SingleSelectOptions: "ProjectsV2SingleSelectOption",
    Root: "ApiRoot",
    RunnerGroupsOrg: "RunnerGroup",
    SecurityAdvisoryCreditTypes: "SecurityAdvisoryCreditType",
    SecurityAdvisoryEcosystems: "SecurityAdvisoryEcosystem",
    Status: "CommitStatus",
    TimelineIssueEvents: "TimelineEvent",
    Topic: "RepositoryTopics",
    UpdateBudget: "UpdatedBudget",
    // These are unnamed, and would be called after the first method that gives them.
    ActionsGetActionsCacheListItem: "ActionsCache",
    ActionsListConcurrencyGroupsForRepositoryItem: "ConcurrencyGroupSimple",
    ActionsListConcurrencyGroupsForWorkflowRunItem: "WorkflowRunConcurrencyGroup",
    AgentTasksCreateTaskInRepoResult: "AgentTask",
    AgentTasksGetTaskByIdResult: "AgentTaskWithSessions",
    AgentTasksGetTaskByRepoAndIdResult: "AgentTaskWithSessions",
    AgentTasksListTasksForRepoItem: "AgentTask",
    AgentTasksListTasksItem: "AgentTask",
    ApiInsightsGetRouteStatsByActorItem: "ApiInsightsRouteStat",
    ApiInsightsGetSubjectStatsItem: "ApiInsightsSubjectStat",
    ApiInsightsGetTimeStatsItem: "ApiInsightsTimeStat",
    ApiInsightsGetUserStatsItem: "ApiInsightsUserStat",
    AppsListInstallationReposForAuthenticatedUserItem: "InstallationRepository",
    AppsListReposAccessibleToInstallationItem: "InstallationRepository",
    CodeSecurityGetDefaultConfigurationsForEnterpriseItem: "CodeSecurityDefaultConfiguration",
    CodespacesListDevcontainersInRepositoryForAuthenticatedUserItem: "Devcontainer",
    DependencyGraphDiffRangeItem: "DependencyChange",
    EmojisGetResult: "EmojiUrls",
    OrgsListArtifactStorageRecordsItem: "ArtifactStorageRecord",
    OrgsListAttestationRepositoriesItem: "AttestationRepository",
    OrgsListAttestationsItem: "Attestation",
    OrgsListOrganizationFineGrainedPermissionsItem: "OrganizationFineGrainedPermission",
    PullRequestStacksAddResult: "FullPullRequestStack",
    PullRequestStacksCreateResult: "FullPullRequestStack",
    PullRequestStacksGetResult: "FullPullRequestStack",
    PullRequestStacksUnstackResult: "FullPullRequestStack",
    ReposCodeownersErrorsItem: "CodeownersProblem",
    ReposGetOrgRuleSuitesItem: "RuleSuiteSimple",
    ReposListAttestationsItem: "Attestation",
    UsersListAttestationsItem: "Attestation",
    // These are unions that the description leaves unnamed.
    EmptyObjectOrCodeQualitySetupUpdateResponse: "CodeQualitySetupUpdate",
    EmptyObjectOrCodeScanningDefaultSetupUpdateResponse: "CodeScanningDefaultSetupUpdate",
    MinimalRepositoryOrSimpleRepository: "MigratedRepository",
    PrivateUserOrPublicUser: "User",
    PullRequestMinimalOrPullRequest: "EventPullRequest",
    PullRequestReviewCommentOrCommitComment: "TimelineComment",
    RepositoryRulesetConditionsOrOrgRulesetConditions: "RulesetConditions",
    RepositoryOrSimpleRepository: "MigrationRepository",
    SimpleUserOrEmptyObject: "CommitUser",
    SimpleUserOrEnterprise: "UserOrEnterprise",
    SimpleUserOrOrganizationSimple: "UserOrOrganization",
    SimpleUserOrTeam: "UserOrTeam",
    TeamOrEnterpriseTeam: "AssigningTeam",
  },

  extraMethods: [
    {
      evidence: "GitHub's docs: the diff media type.",
      name: "pulls.getDiff",
      operation: "pulls/get",
      set: { kind: "text", accept: "application/vnd.github.diff" },
    },
    {
      evidence: "GitHub's docs: the patch media type.",
      name: "pulls.getPatch",
      operation: "pulls/get",
      set: { kind: "text", accept: "application/vnd.github.patch" },
    },
    {
      evidence: "GitHub's docs: asking for an asset as octet-stream gives its bytes, or a redirect to them.",
      name: "releases.downloadAsset",
      operation: "repos/get-release-asset",
      set: { kind: "download", accept: "application/octet-stream" },
    },
    {
      evidence: "GitHub's docs: a commit's files are paged, up to 3,000.",
      name: "repos.listCommitFiles",
      operation: "repos/get-commit",
      set: { kind: "list", items: "files", cap: 3000 },
    },
    {
      evidence: "GitHub's docs: a comparison stops at 250 commits unless it is paged.",
      name: "repos.listComparedCommits",
      operation: "repos/compare-commits",
      set: { kind: "list", items: "commits", total: "total_commits" },
    },
    {
      evidence:
        "GitHub's docs: the check gives the repository, with the team's permissions, for this media type alone.",
      name: "teams.getPermissionsForRepoInOrg",
      operation: "teams/check-permissions-for-repo-in-org",
      set: { kind: "call", accept: "application/vnd.github.v3.repository+json" },
    },
  ],

  operations: [
    {
      evidence: "The array is one part of the reply, and the rest is what the caller asked for.",
      operations: [
        "repos/get-combined-status-for-ref",
        "orgs/get-cluster-deployment-records-job",
        "actions/get-concurrency-group-for-repository",
      ],
      set: { kind: "call" },
    },
    {
      evidence: "The second array, lexical_fallback_reason, is about the search and is no list of hits.",
      operations: ["search/issues-and-pull-requests"],
      set: { kind: "list", items: "items" },
    },
    {
      evidence: "GitHub's docs: statistics are one computed result, and 202 means that it is not ready.",
      operations: [
        "repos/get-code-frequency-stats",
        "repos/get-commit-activity-stats",
        "repos/get-contributors-stats",
        "repos/get-punch-card-stats",
      ],
      set: { kind: "call" },
    },
    {
      evidence: "GitHub's docs on statistics: any of them can answer 202, though the description shows it on three.",
      operations: ["repos/get-participation-stats", "repos/get-punch-card-stats"],
      set: { accepted: "not-ready" },
    },
    {
      evidence: "GitHub's docs: 202 means that the default branch was merged into the ref, and nothing was created.",
      operations: ["repos/create-deployment"],
      set: { accepted: "no-deployment" },
    },
    {
      evidence: "Recordings: with the default media type the answer is 204 or 404. The legacy route is by analogy.",
      operations: ["teams/check-permissions-for-repo-in-org", "teams/check-permissions-for-repo-legacy"],
      set: { kind: "check" },
    },
    {
      evidence: "GitHub's docs: a search gives 1,000 results at most.",
      operations: [
        "search/code",
        "search/commits",
        "search/issues-and-pull-requests",
        "search/labels",
        "search/repos",
        "search/topics",
        "search/users",
      ],
      set: { cap: 1000 },
    },
    { evidence: "GitHub's docs: 250 commits at most.", operations: ["pulls/list-commits"], set: { cap: 250 } },
    { evidence: "GitHub's docs: 3,000 files at most.", operations: ["pulls/list-files"], set: { cap: 3000 } },
    { evidence: "The description's text: 3,000 gists at most.", operations: ["gists/list-public"], set: { cap: 3000 } },
    {
      evidence: "Reported in PyGithub/PyGithub issue 1876 and jgehrcke/github-repo-stats issue 76.",
      operations: ["activity/list-stargazers-for-repo"],
      set: { cap: 40_000 },
    },
    {
      evidence: "Reported by users: a bare 422 follows run 40,000. A filtered list ends at 1,000, short of its count.",
      operations: ["actions/list-workflow-runs", "actions/list-workflow-runs-for-repo"],
      set: { cap: 40_000 },
    },
    {
      evidence: "Reported in PyGithub/PyGithub issue 2558.",
      operations: ["issues/list-comments-for-repo", "issues/list-events-for-repo"],
      set: { cap: 30_000 },
    },
    {
      evidence: "Reported in mislav/hub issue 2920 and iree-org/iree pull request 16506.",
      operations: ["repos/list-releases"],
      set: { cap: 1000 },
    },
    {
      evidence: "GitHub's docs: a timeline of events holds 300 at most.",
      operations: [
        "activity/list-public-events",
        "activity/list-public-events-for-repo-network",
        "activity/list-public-org-events",
        "activity/list-repo-events",
        "activity/list-events-for-authenticated-user",
        "activity/list-org-events-for-authenticated-user",
        "activity/list-public-events-for-user",
        "activity/list-received-events-for-user",
        "activity/list-received-public-events-for-user",
      ],
      set: { cap: 300 },
    },
    {
      evidence: "GitHub's docs: the star media type wraps each user with starred_at.",
      operations: ["activity/list-stargazers-for-repo"],
      set: { starItem: "stargazer" },
    },
    {
      evidence: "GitHub's docs: the star media type wraps each repository with starred_at.",
      operations: ["activity/list-repos-starred-by-authenticated-user", "activity/list-repos-starred-by-user"],
      set: { starItem: "starred-repository" },
    },
    {
      evidence: "The description's text: each renders, looks up or checks something, and stores nothing.",
      operations: [
        "apps/check-token",
        "markdown/render",
        "markdown/render-raw",
        "orgs/list-attestations-bulk",
        "repos/generate-release-notes",
        "users/list-attestations-bulk",
      ],
      set: { safe: true },
    },
    {
      evidence: "The description's text: the token expires in an hour, so one whose reply was lost does no harm.",
      operations: ["apps/create-installation-access-token"],
      set: { safe: true },
    },
    {
      evidence: "The body is a file, which can come from several kinds of source.",
      operations: ["repos/upload-release-asset"],
      set: { handWritten: true },
    },
    {
      evidence: "The description's text: any authenticated request gets 403.",
      operations: ["credentials/revoke"],
      set: { anonymous: true },
    },

    // Replies that GitHub cuts short
    {
      evidence: "The description's text: a comparison has 300 files at most, and 250 commits unless it is paged.",
      operations: ["repos/compare-commits", "repos/compare-commits-with-basehead"],
      set: {
        cuts: [
          { at: "files", length: 300 },
          { at: "commits", total: "total_commits" },
        ],
      },
    },
    {
      evidence: "The description's text: files beyond 300 are on further pages.",
      operations: ["repos/get-commit"],
      set: { cuts: [{ at: "files", length: 300 }] },
    },
    {
      evidence: "The description pages the statuses.",
      operations: ["repos/get-combined-status-for-ref"],
      set: { cuts: [{ at: "statuses", total: "total_count" }] },
    },
    {
      evidence: "The description's text: a directory has 1,000 entries at most, and a file above 1 MB no content.",
      operations: ["repos/get-content"],
      set: {
        cuts: [
          { at: "", length: 1000 },
          { at: "encoding", is: "none" },
        ],
      },
    },
    {
      evidence: "By analogy with any other file above 1 MB.",
      operations: ["repos/get-readme", "repos/get-readme-in-directory"],
      set: { cuts: [{ at: "encoding", is: "none" }] },
    },

    // Query parameters that the description lacks
    {
      evidence:
        "Users report that the roles are paged. The others have a Link header in the description, or are paged " +
        "for another kind of owner.",
      operations: [
        "orgs/list-org-roles",
        "git/list-matching-refs",
        "dependency-graph/diff-range",
        "packages/get-all-package-versions-for-package-owned-by-user",
        "codespaces/list-repositories-for-secret-for-authenticated-user",
      ],
      set: { unlisted: { per_page: integer, page: integer } },
    },
    {
      evidence: "The descriptions of Enterprise Cloud and Enterprise Server have them.",
      operations: ["code-scanning/list-alerts-for-repo"],
      set: {
        unlisted: {
          pr: integer,
          before: string,
          after: string,
          severity: { type: "string", enum: ["critical", "high", "medium", "low", "warning", "note", "error"] },
        },
      },
    },
  ],

  parameters: [
    {
      evidence: "They are the two halves of basehead, which the description marks as multi-segment.",
      names: ["base", "head"],
      operations: ["repos/compare-commits"],
      set: { multiSegment: true },
    },
    {
      evidence: "It is a webhook delivery's id, and those have passed 2^53.",
      names: ["delivery_id"],
      set: { big: true },
    },
    {
      evidence: "The description's examples: owner[]=octocat1 and token_id[]=1.",
      names: ["owner", "token_id"],
      operations: ["orgs/list-pat-grant-requests", "orgs/list-pat-grants"],
      set: { repeated: true },
    },

    // Values that a reply gives in another type
    {
      evidence: "A notification's id is a string.",
      names: ["thread_id"],
      set: { also: [string] },
    },
    {
      evidence: "The ids of users, repositories and issues are numbers.",
      names: ["user_id", "subject_id"],
      set: { also: [integer] },
    },
    {
      evidence: "A token's id, and a project field's, is a number.",
      names: ["token_id", "fields"],
      set: { also: [arrayOf(integer)] },
    },
    {
      evidence: "The description's text: an integer is a milestone's number.",
      names: ["milestone"],
      operations: ["issues/list-for-repo"],
      set: { also: [integer] },
    },
    {
      evidence: "The descriptions of Enterprise Cloud and Enterprise Server have it.",
      names: ["state"],
      operations: ["code-scanning/list-alerts-for-repo"],
      set: { also: [{ type: "string", enum: ["closed"] }] },
    },

    // Values that GitHub would ignore or misread. `Format` explains each kind.
    {
      evidence:
        "The description's text: any value of recursive means yes, and confirm_delete_url has its flag without a value. anon is by analogy.",
      names: ["recursive", "confirm_delete", "anon"],
      set: { format: "flag", also: [boolean] },
    },
    {
      evidence: "The description's text: it is set to true.",
      names: ["advanced_search"],
      set: { also: [boolean] },
    },
    {
      evidence: "The description's text: each takes the date ranges of a search.",
      names: ["created", "published", "updated", "modified"],
      set: { format: "range" },
    },
    {
      evidence: "Git allows no control character in a ref. An environment's name is by analogy.",
      names: ["target_commitish", "environment"],
      set: { format: "name" },
    },
    {
      evidence: "As above, where a write would keep the ref as it is given.",
      names: ["ref", "head"],
      operations: ["repos/create-deployment", "actions/create-workflow-dispatch", "repos/merge"],
      set: { format: "name" },
    },
    {
      evidence: "The description's text: each is a branch's name, where replies and GITHUB_REF have the whole ref.",
      names: ["branch", "default_branch"],
      set: { format: "branch" },
    },
    {
      evidence: "The description's text: it is a branch's name.",
      names: ["base"],
      operations: ["pulls/list", "pulls/create", "pulls/update", "repos/merge"],
      set: { format: "branch" },
    },
    {
      evidence: "Renaming is the way to be rid of a branch whose name starts with refs/heads/.",
      names: ["branch"],
      operations: ["repos/rename-branch"],
      set: { format: "name" },
    },
    {
      evidence: "The description's text: it is a branch's name, perhaps after an owner's.",
      names: ["head"],
      operations: ["pulls/create"],
      set: { format: "head" },
    },
    {
      evidence: "The description's text asks for user:ref-name. Users report that any other filter is ignored.",
      names: ["head"],
      operations: ["pulls/list"],
      set: { format: "owner:branch" },
    },
    {
      evidence: "The description's text: each is a tag's name.",
      names: ["tag", "tag_name", "previous_tag_name"],
      operations: [
        "repos/get-release-by-tag",
        "repos/create-release",
        "repos/update-release",
        "repos/generate-release-notes",
        "git/create-tag",
      ],
      set: { format: "tag" },
    },
    {
      evidence: "The description's text: these take heads/NAME, and give refs/heads/NAME.",
      names: ["ref"],
      operations: ["git/get-ref", "git/update-ref", "git/delete-ref", "git/list-matching-refs"],
      set: { format: "ref" },
    },
    {
      evidence: "The description's text: these take a SHA, heads/NAME or tags/NAME.",
      names: ["ref"],
      operations: [
        "repos/get-commit",
        "repos/get-combined-status-for-ref",
        "repos/list-commit-statuses-for-ref",
        "checks/list-for-ref",
        "checks/list-suites-for-ref",
        "codespaces/check-permissions-for-devcontainer",
      ],
      set: { format: "commit" },
    },
    {
      evidence: "Reported by users: a short SHA matches no workflow run. Deployments are by analogy.",
      names: ["head_sha", "sha"],
      operations: ["actions/list-workflow-runs", "actions/list-workflow-runs-for-repo", "repos/list-deployments"],
      set: { format: "sha" },
    },
    {
      evidence:
        "The description's text or example: these take refs/heads/NAME, some of them NAME too, and none heads/NAME.",
      names: ["ref", "target_ref"],
      operations: [
        "git/create-ref",
        "actions/get-actions-cache-list",
        "actions/delete-actions-cache-by-key",
        "code-scanning/commit-autofix",
        "code-scanning/list-alerts-for-repo",
        "code-scanning/list-alert-instances",
        "code-scanning/list-recent-analyses",
        "code-scanning/upload-sarif",
        "dependency-graph/create-repository-snapshot",
        "licenses/get-for-repo",
        "repos/list-activities",
        "repos/get-org-rule-suites",
        "repos/get-repo-rule-suites",
      ],
      set: { format: "fullRef" },
    },
    {
      evidence: "The description's text: each is a path from the repository's root.",
      names: ["path", "comments.path", "tree.path", "output.annotations.path", "configuration_file_path"],
      operations: [
        "repos/list-commits",
        "repos/create-commit-comment",
        "repos/generate-release-notes",
        "pulls/create-review",
        "pulls/create-review-comment",
        "git/create-tree",
        "checks/create",
        "checks/update",
      ],
      set: { format: "file" },
    },
  ],

  fields: [
    {
      evidence: "The description: a reviewer's type says which of its two schemas it has.",
      byType: {
        "pending-deployment.reviewers[].reviewer": { User: "simple-user", Team: "team" },
        "environment.protection_rules[].reviewers[].reviewer": { User: "simple-user", Team: "team" },
      },
    },
    // Deleted things
    {
      evidence:
        "A deleted account comes as null: on a review comment in github/rest-api-description issue 4266, and on a " +
        "review in NixOS/nixpkgs pull request 436777. The rest is by analogy. What an account owns goes with it.",
      nullableReferences: { to: ["simple-user"], except: ["owner", "billable_owner"] },
    },
    {
      evidence: "Overrides: the fork behind a pull request can be left without its owner.",
      define: {
        "head-repository": { allOf: [ref("repository"), objectOf({ owner: nullableRef("simple-user") })] },
      },
      replace: {
        "pull-request.head.repo": ref("head-repository"),
        "pull-request-simple.head.repo": ref("head-repository"),
      },
    },
    {
      evidence:
        "A pull request or a workflow run outlives its fork: github/rest-api-description issues 424 and 1586, and " +
        "the overrides for the label.",
      nullable: [
        "pull-request.head.repo",
        "pull-request.head.label",
        "pull-request-simple.head.repo",
        "pull-request-simple.head.label",
        "workflow-run.head_repository",
      ],
    },
    {
      evidence: "The description's webhooks have an app's owner as nullable. A gist's is by analogy with its fork_of.",
      nullable: ["integration.owner", "base-gist.owner", "gist-simple.owner"],
    },
    {
      evidence:
        "A null in a repository's place: github/rest-api-description issue 4531, and " +
        "sourcegraph/sourcegraph-public-snapshot pull request 45969.",
      nullable: ["repos/list-public[]"],
    },
    {
      evidence:
        "A null in a requested reviewer's place: chaoss/grimoirelab-perceval pull request 594, and the " +
        "description's webhooks on pull requests.",
      nullable: [
        "pull-request-review-request.users[]",
        "pull-request.requested_reviewers[]",
        "pull-request-simple.requested_reviewers[]",
      ],
    },

    // Nulls for what was never set, or is no longer so
    {
      evidence:
        "Recordings: an issue with no text, an organisation with no display name, a thread with no comment, and " +
        "the event for a new repository, which has no ref.",
      nullable: [
        "issue-search-result-item.body",
        "organization-full.name",
        "team-organization.name",
        "thread.subject.latest_comment_url",
        "create-event.ref",
      ],
    },
    {
      evidence: "A notification about a discussion or a check suite has no URL: gitify-app/gitify issue 521.",
      nullable: ["thread.subject.url"],
    },
    {
      evidence:
        "A review comment can have no place in the diff: github/rest-api-description issue 1901 for the position, " +
        "the description's webhooks for the lines, and Enterprise Server's description for the event.",
      nullable: [
        "pull-request-review-comment.position",
        "pull-request-review-comment.line",
        "pull-request-review-comment.original_line",
        "review-comment.line",
        "review-comment.original_line",
        "pull-request-review-comment-event.comment.original_position",
      ],
    },
    {
      evidence: "Overrides: a body in another media type, a clone token, a submodule's change, an automatic merge.",
      nullable: [
        "issue.body_html",
        "issue.body_text",
        "release.body_html",
        "release.body_text",
        "timeline-reviewed-event.body_html",
        "timeline-reviewed-event.body_text",
        "repository.temp_clone_token",
        "minimal-repository.temp_clone_token",
        "team-repository.temp_clone_token",
        "repo-search-result-item.temp_clone_token",
        "diff-entry.blob_url",
        "diff-entry.raw_url",
        "auto-merge.commit_title",
        "auto-merge.commit_message",
      ],
    },
    {
      evidence: "By analogy: the description or these corrections have the same field as nullable on a sister schema.",
      nullable: [
        "issue-search-result-item.body_html",
        "issue-search-result-item.body_text",
        "full-repository.pushed_at",
        "repo-search-result-item.pushed_at",
        "minimal-repository.license.spdx_id",
        "file-commit.content.download_url",
        "pull-request-review-event.review.body",
        "pull-request-review-event.review.commit_id",
        "review-dismissed-issue-event.dismissed_review.dismissal_commit_id",
        "branch-restriction-policy.apps[].description",
        "repos/list-attestations.attestations[].bundle",
        "users/list-attestations.attestations[].bundle",
        "rule-suites[].actor_id",
        "rule-suites[].actor_name",
        "rule-suites[].evaluation_result",
      ],
    },
    {
      evidence: "By analogy with a repository's language, which is null where none is detected.",
      nullable: ["base-gist.files{}.language", "gist-simple.files{}.language", "gist-simple.fork_of.files{}.language"],
    },
    {
      evidence:
        "These schemas are nullable for the sake of the fields that hold them. A reply that is one, or lists " +
        "them, has no null in any recording or example.",
      notNull: ["integration", "issue-field", "issue-type"],
      nullableReferences: { to: ["integration", "issue-type"] },
    },

    // Fields that are newer than the server
    {
      evidence: "Recordings from before each field was added lack it, as an Enterprise Server of that age does.",
      optional: [
        "authorization.expires_at",
        "collaborator.role_name",
        "repository-collaborator-permission.role_name",
        "full-repository.has_discussions",
        "verification.verified_at",
        "git-commit.verification.verified_at",
        "installation.app_slug",
        "installation.suspended_by",
        "installation.suspended_at",
        "job.workflow_name",
        "job.head_branch",
        "job.created_at",
        "workflow-run.display_title",
        "workflow-run.path",
        "label.archived_at",
        "label.archived_by",
        "label.description",
        "migration.exclude_metadata",
        "migration.exclude_git_data",
        "migration.exclude_releases",
        "migration.exclude_owner_projects",
        "migration.org_metadata_only",
        "organization-full.archived_at",
        "team-organization.archived_at",
        "protected-branch-required-status-check.checks",
        "status-check-policy.checks",
        "pull-request.auto_merge",
        "pull-request-simple.auto_merge",
        "release-asset.digest",
        "team.parent",
        "team.type",
        "team-full.type",
        "team-simple.type",
        "labeled-issue-event.performed_via_github_app",
        "search/issues-and-pull-requests.search_type",
      ],
    },
    {
      evidence: "PyGithub's recordings of 2023 lack them.",
      optional: [
        "repository-advisory.collaborating_users",
        "repository-advisory.collaborating_teams",
        "repository-advisory.private_fork",
      ],
    },
    {
      evidence: "By analogy: recordings lack the same field on a sister schema.",
      optional: [
        "team-role-assignment.type",
        "team-role-assignment.parent",
        "label-search-result-item.archived_at",
        "label-search-result-item.archived_by",
        "timeline-committed-event.verification.verified_at",
      ],
    },
    {
      evidence: "The description of Enterprise Server 3.17 does not require them.",
      optional: ["create-event.full_ref", "delete-event.full_ref", "fork-event.action", "commit-comment-event.action"],
    },
    {
      evidence: "By analogy: API version 2026-03-10 drops it from every other kind of repository.",
      optional: ["repo-search-result-item.has_downloads"],
    },

    // Fields that the description's own examples leave out
    {
      evidence: "The example names the deleted budget in budget_id. Without this, a delete that worked would throw.",
      optional: ["delete-budget.id"],
      add: { "delete-budget.budget_id": string },
    },
    {
      evidence: "The example of a commit has a file without it, which would throw in a list of files.",
      optional: ["diff-entry.sha"],
    },
    {
      evidence: "The examples have budget_product_skus in its place, and a third kind of budget.",
      optional: ["budget.budget_product_sku"],
      add: { "budget.budget_product_skus": arrayOf(string) },
      replace: { "budget.budget_type": { type: "string", enum: ["SkuPricing", "ProductPricing", "BundlePricing"] } },
    },
    {
      evidence: "The list's example has property_name alone, which would throw. google/go-github reads the other two.",
      optional: [
        "oidc-custom-property-inclusion.custom_property_name",
        "oidc-custom-property-inclusion.inclusion_source",
      ],
      add: { "oidc-custom-property-inclusion.property_name": string },
    },

    // Values that the enums lack
    {
      evidence: "GitHub's docs on uploading: a failed upload leaves an asset in this state.",
      values: { "release-asset.state": ["starter"] },
    },
    {
      evidence: "By analogy: the description has these conclusions on a check suite, and a run shares its suite's.",
      values: { "check-run.conclusion": ["startup_failure", "stale"], "job.conclusion": ["startup_failure", "stale"] },
    },
    {
      evidence: "A job's last steps wait in this state: DataDog/integrations-core pull request 25156.",
      values: { "job.steps[].status": ["pending"] },
    },
    {
      evidence: "The descriptions of Enterprise Cloud and Enterprise Server have them.",
      values: {
        "repository-ruleset-bypass-actor.actor_type": ["EnterpriseOwner", "EnterpriseRole"],
        "actions-workflow-access-to-repository.access_level": ["enterprise"],
      },
    },
    {
      evidence: "By analogy: a ruleset's source_type has it.",
      values: { "repository-rule-ruleset-info.ruleset_source_type": ["Enterprise"] },
    },
    {
      evidence: "Overrides.",
      values: { "code-scanning-alert-classification": ["documentation"] },
    },

    // Wrong types. A reply with one would throw, so these matter most.
    {
      evidence: "Users of other SDKs met delivery ids such as 3800000000000000123.",
      big: ["hook-delivery.id", "hook-delivery-item.id"],
    },
    {
      evidence:
        "A reviewer's id has come back as a string: integrations/terraform-provider-github issues 3214 and 3340. " +
        "An actor's is by analogy.",
      widen: { "repository-rule-params-reviewer.id": [string], "repository-rule-params-actor.id": [string] },
    },
    {
      evidence: "A deployment's payload is whatever JSON its creator sent: octokit/octokit.net issue 421.",
      widen: { "deployment.payload": [arrayOf({})] },
      nullable: ["deployment.payload"],
    },
    {
      evidence: 'Every example has "0.16001e0", which is how Ruby writes a decimal. Users report numbers.',
      widen: { "security-advisory-epss.percentile": [string] },
    },
    {
      evidence: `PyGithub's recordings have "undecided".`,
      widen: { "import.use_lfs": [string] },
    },
    {
      evidence: "By analogy: a repository's webhook has a string or a number here.",
      replace: { "org-hook.config.insecure_ssl": ref("webhook-config-insecure-ssl") },
    },
    {
      evidence: "By analogy: the value of a multi_select field is an array of strings where it is set.",
      widen: { "issue-field-value.value": [arrayOf(string)] },
    },
    {
      evidence: "By analogy: every other gist schema has a user here, and this one a string.",
      widen: { "gist-simple.user": [ref("simple-user")] },
    },
    {
      evidence:
        "Recordings and examples: the account is a user or an enterprise. The description asks for both at once.",
      replace: { "installation.account": { anyOf: [ref("simple-user"), ref("enterprise")], nullable: true } },
    },
    {
      evidence: "Recordings: a found commit's committer is an account, as its author is.",
      replace: { "commit-search-result-item.committer": nullableRef("simple-user") },
    },
    {
      evidence: "Recordings: labels are always whole objects, the same on all of these. Names alone are for requests.",
      replace: {
        "issue.labels[]": ref("label"),
        "issue-search-result-item.labels[]": ref("label"),
        "pull-request.labels[]": ref("label"),
        "pull-request-simple.labels[]": ref("label"),
      },
    },
    {
      evidence: "GitHub's docs: the items have this shape unless the star media type is asked for.",
      replace: {
        "activity/list-stargazers-for-repo": arrayOf(ref("simple-user")),
        "activity/list-repos-starred-by-user": arrayOf(ref("repository")),
      },
    },
    {
      evidence: "Recordings and the description of Enterprise Server have the whole pull request in these events.",
      replace: Object.fromEntries(
        ["pull-request-event", "pull-request-review-event", "pull-request-review-comment-event"].map((event) => [
          `${event}.pull_request`,
          { anyOf: [ref("pull-request-minimal"), ref("pull-request")] },
        ]),
      ),
    },

    // Requests that GitHub takes, and that would not compile
    {
      evidence: "The descriptions of Enterprise Cloud and Enterprise Server have them.",
      values: {
        "repos/create-in-org:body.visibility": ["internal"],
        "repos/update:body.visibility": ["internal"],
        "repos/list-for-org:type": ["internal"],
      },
    },
    {
      evidence: "The description's text and example: null in a file's place deletes it.",
      nullable: ["gists/update:body.files{}"],
    },
    {
      evidence: "null clears it, though a new milestone refuses null: harvester/harvester pull request 11739.",
      nullable: ["issues/update-milestone:body.due_on"],
    },
    {
      evidence: "By analogy with a deployment's own payload, which a rollback passes back.",
      widen: { "repos/create-deployment:body.payload": [arrayOf({})] },
      nullable: ["repos/create-deployment:body.payload"],
    },
    {
      evidence: "github/branch-deploy sends a null environment_url. The other texts are by analogy.",
      nullable: fieldsOf("repos/create-deployment-status:body", "environment_url log_url target_url description"),
    },
    {
      evidence: "The description's example leaves it out.",
      optional: ["organization-create-issue-field.options[].priority"],
    },

    {
      evidence:
        "The description's text has checks as the successor of contexts, and users report that GitHub refuses both together.",
      optional: ["repos/update-branch-protection:body.required_status_checks.contexts"],
    },
    {
      evidence:
        "Users report that GitHub takes has_discussions and can_admins_bypass. The rest is by analogy with a sister operation.",
      add: {
        "repos/update:body.has_discussions": boolean,
        "repos/update:body.has_downloads": boolean,
        "repos/create-in-org:body.has_discussions": boolean,
        "repos/create-in-org:body.allow_update_branch": boolean,
        "repos/create-in-org:body.allow_forking": boolean,
        "repos/create-or-update-environment:body.can_admins_bypass": boolean,
      },
    },
    {
      evidence: "The descriptions of Enterprise Cloud or Enterprise Server have them.",
      add: {
        "orgs/update:body.secret_scanning_validity_checks_enabled": boolean,
        "repos/update:body.security_and_analysis.secret_scanning_validity_checks": {
          type: "object",
          properties: { status: string },
        },
        "repos/update-information-about-pages-site:body.public": boolean,
        "teams/create:body.ldap_dn": string,
        "app-permissions.enterprise_administration": access,
        "app-permissions.enterprise_custom_properties": access,
        "app-permissions.enterprise_organization_installations": access,
        "app-permissions.enterprise_organization_installation_repositories": access,
      },
    },
    {
      evidence: "The description's examples send them.",
      add: {
        "copilot-spaces/update-for-org:body.resources_attributes[].id": integer,
        "copilot-spaces/update-for-org:body.resources_attributes[]._destroy": boolean,
        "copilot-spaces/update-for-user:body.resources_attributes[].id": integer,
        "copilot-spaces/update-for-user:body.resources_attributes[]._destroy": boolean,
      },
      widen: {
        "codespaces/set-repositories-for-secret-for-authenticated-user:body.selected_repository_ids[]": [string],
      },
    },
    {
      evidence: "By analogy: these are times where a commit is made through git/create-commit.",
      replace: {
        "repos/create-or-update-file-contents:body.author.date": time,
        "repos/create-or-update-file-contents:body.committer.date": time,
      },
    },

    // Replies that the next call would not take. plan/handovers.ts finds them, and test/models/fit.test.ts checks them.
    {
      evidence: "The description lists these values where a request takes the same field.",
      suggest: {
        "issue.state": OPEN_OR_CLOSED,
        "issue-search-result-item.state": OPEN_OR_CLOSED,
        "pull-request-simple.state": OPEN_OR_CLOSED,
        "git-tree.tree[].mode": ["100644", "100755", "040000", "160000", "120000"],
        "git-tree.tree[].type": ["blob", "tree", "commit"],
        "status.state": COMMIT_STATES,
        "simple-commit-status.state": COMMIT_STATES,
        "repository.visibility": VISIBILITIES,
        "full-repository.visibility": VISIBILITIES,
        "minimal-repository.visibility": VISIBILITIES,
        "repo-search-result-item.visibility": VISIBILITIES,
        "runner-groups-org.visibility": ["selected", "all", "private"],
        "organization-full.default_repository_permission": ["read", "write", "admin", "none"],
        "organization-full.members_allowed_repository_creation_type": ["all", "private", "none"],
        "organization-invitation.role": ["admin", "direct_member", "billing_manager"],
        "pages-source-hash.path": ["/", "/docs"],
        "team.privacy": ["secret", "closed"],
        "team.notification_setting": ["notifications_enabled", "notifications_disabled"],
        "team.permission": TEAM_PERMISSIONS,
        "team-full.permission": TEAM_PERMISSIONS,
        "organization-invitation.invitation_source": ["member", "scim"],
        "workflow-run.status": ["queued", "in_progress", "completed", "requested", "waiting", "pending"],
        "email.visibility": ["public", "private"],
        "import.vcs": ["subversion", "git", "mercurial", "tfvc"],
      },
    },
    {
      evidence:
        "Recordings: none of 575 issues, 76 repositories and 30 commits that a search found differs from the model here.",
      notNull: ["issue-search-result-item.assignees", "repo-search-result-item.owner"],
      required: ["commit-search-result-item.parents[].sha", "commit-search-result-item.parents[].url"],
    },
    {
      evidence: "Recordings, and the description of the same event in an issue's own list.",
      notNull: ["issue-event-label.name", "issue-event-label.color"],
    },
    {
      evidence: "The reply's rules are described as a repository's, for an organisation's ruleset too.",
      replace: { "repos/update-org-ruleset:body.rules[]": { anyOf: [ref("org-rules"), ref("repository-rule")] } },
    },

    // Fields that the description lacks
    {
      evidence: "Recordings have them.",
      add: {
        "environment.can_admins_bypass": boolean,
        "hook-delivery-item.url": string,
        "organization-full.secret_scanning_validity_checks_enabled": boolean,
        "security-and-analysis.secret_scanning_validity_checks": {
          type: "object",
          properties: { status: { type: "string", enum: ["enabled", "disabled"] } },
        },
        "public-user.suspended_at": nullableString,
        "push-event.size": integer,
        "push-event.distinct_size": integer,
        "push-event.commits": arrayOf(
          objectOf({
            sha: string,
            author: objectOf({ name: string, email: string }),
            message: string,
            distinct: boolean,
            url: string,
          }),
        ),
      },
    },
    {
      evidence: "The description requires tags and defines tag: github/rest-api-description issue 337.",
      add: { "package-version.metadata.docker.tags": arrayOf(string) },
    },
    {
      evidence: "GitHub's docs: the full media type adds them, as it does to an issue.",
      add: {
        "pull-request.body_html": nullableString,
        "pull-request.body_text": nullableString,
        "pull-request-simple.body_html": nullableString,
        "pull-request-simple.body_text": nullableString,
        "commit-comment.body_html": string,
        "commit-comment.body_text": string,
      },
    },
  ],

  // "Examples" are the payloads of @octokit/webhooks-examples.
  webhooks: {
    events: { pull_request_target: "pull-request-payload", schedule: "schedule-payload" },

    fields: [
      // Wrong types. A payload with one would be refused, so these matter most.
      {
        evidence: "Examples, and go-playground/webhooks issue 47: these times may be seconds, as a push's are.",
        widen: { "webhook-installation.created_at": [integer], "webhook-installation.updated_at": [integer] },
      },
      {
        evidence: "Examples, and isaacs/github issue 1534: a repository's times are seconds in a push alone.",
        define: {
          "webhook-push-repository": {
            allOf: [
              ref("webhook-repository"),
              objectOf({
                created_at: { anyOf: [integer, string] },
                pushed_at: { anyOf: [integer, string], nullable: true },
              }),
            ],
          },
        },
        replace: {
          "webhook-repository.created_at": string,
          "webhook-repository.pushed_at": nullableString,
          "push-payload.repository": ref("webhook-push-repository"),
        },
      },
      {
        evidence: "@octokit/webhooks-schemas has a string for the card. The column is by analogy.",
        widen: { "webhook-project-card.after_id": [string], "webhook-project-column.after_id": [string] },
      },
      {
        evidence: "By analogy: a ping's hook has a string or a number here.",
        replace: { "meta-payload.hook.config.insecure_ssl": ref("webhook-config-insecure-ssl") },
      },
      {
        evidence:
          "By analogy with a deployment's payload: this is whatever its author wrote. A package.json alone has " +
          "several forms of bin, man, license and engines.",
        replace: {
          "webhook-package.package_version.npm_metadata": { type: "object", nullable: true },
          "webhook-package.package_version.nuget_metadata": { ...arrayOf({ type: "object" }), nullable: true },
          "webhook-package.package_version.rubygems_metadata": arrayOf({ type: "object" }),
        },
      },
      {
        evidence: "By analogy with an issue's fields: one that takes several values has an array.",
        widen: {
          "projects-v2-item-edited-payload.changes.field_value.from": [arrayOf({})],
          "projects-v2-item-edited-payload.changes.field_value.to": [arrayOf({})],
        },
      },

      // Actions
      {
        evidence: "A scheduled run has no webhook. Its event file has the cron expression, and no sender.",
        define: {
          "schedule-payload": {
            allOf: [
              ref("envelope"),
              { type: "object", properties: { schedule: string, workflow: string }, required: ["schedule"] },
            ],
          },
        },
      },

      // What one vague copy made optional or nullable for all
      {
        evidence: "Every example has them, and most of the description's copies require them.",
        required: [
          ...fieldsOf(
            "webhook-issue",
            "assignees author_association body closed_at comments comments_url created_at events_url html_url " +
              "labels_url milestone node_id repository_url title updated_at url user",
          ),
          ...fieldsOf("webhook-issue-comment", "author_association body"),
        ],
        notNull: [
          "webhook-repository.owner",
          "webhook-issue.assignees[]",
          "webhook-issue.labels[]",
          "webhook-pull-request.assignees[]",
          "webhook-simple-pull-request.assignees[]",
          "webhook-release.assets[]",
          "webhook-workflow-run.pull_requests[]",
        ],
      },
      {
        evidence: "Every example has them. A merge queue belongs to a repository.",
        required: [
          ...fieldsOf(
            "webhook-pull-request",
            "additions assignees changed_files comments commits deletions draft maintainer_can_modify mergeable " +
              "mergeable_state merged merged_by requested_reviewers requested_teams review_comments",
          ),
          ...fieldsOf("merge-group-fields", "repository sender"),
        ],
      },
      {
        evidence: "Examples, and the REST API's corrections: only the fork at the head can be gone, or have no owner.",
        define: {
          "webhook-head-repository": {
            allOf: [ref("webhook-repository"), objectOf({ owner: nullableRef("simple-user") })],
          },
          "webhook-head": {
            allOf: [
              ref("webhook-branch-tip"),
              objectOf({ label: nullableString, repo: nullableRef("webhook-head-repository") }),
            ],
          },
        },
        notNull: fieldsOf("webhook-branch-tip", "label repo"),
        replace: {
          "webhook-pull-request.head": ref("webhook-head"),
          "webhook-simple-pull-request.head": ref("webhook-head"),
        },
      },
      {
        evidence: "The REST API has a model for the same two kinds of owner.",
        replace: Object.fromEntries(
          ["webhook-app.owner", "webhook-installation.account"].map((target) => [
            target,
            { anyOf: [ref("simple-user"), ref("enterprise")], nullable: true },
          ]),
        ),
      },
      {
        evidence: "Examples: teams are in requested_teams, as in the REST API, but a deployment's reviewer may be one.",
        replace: {
          "webhook-pull-request.requested_reviewers[]": nullableRef("simple-user"),
          "webhook-simple-pull-request.requested_reviewers[]": nullableRef("simple-user"),
          ...Object.fromEntries(
            ["approved", "rejected", "requested"].map((action) => [
              `deployment-review-${action}-payload.reviewers[].reviewer`,
              { anyOf: [ref("simple-user"), ref("webhook-team")], nullable: true },
            ]),
          ),
        },
      },

      // Fields that are newer than the server, or are not always there
      {
        evidence: "Examples from before each field was added lack it, as an Enterprise Server of that age does.",
        optional: [
          ...fieldsOf("webhook-release", "immutable updated_at"),
          ...fieldsOf("webhook-workflow-job", "created_at head_branch run_attempt workflow_name"),
          ...fieldsOf("webhook-workflow-run", "actor path"),
          "webhook-branch-protection-rule.lock_branch_enforcement_level",
          ...fieldsOf(
            "webhook-review-comment",
            "line original_line original_start_line reactions side start_line start_side",
          ),
          ...fieldsOf("webhook-vulnerability-alert", "node_id number state"),
          "webhook-sponsorship-tier.is_one_time",
          ...fieldsOf("webhook-check-run", "details_url node_id"),
          "webhook-discussion.state_reason",
          "webhook-security-advisory.cwes",
          "webhook-simple-pull-request.active_lock_reason",
          "status-payload.commit.commit.verification.verified_at",
          ...["deployment", "deployment-status"].map((event) => `${event}-payload.action`),
        ],
      },
      {
        evidence: "By analogy with the REST API's corrections: it is as new as a release's immutable.",
        optional: ["webhook-release-asset.digest"],
      },
      {
        evidence: "Examples: these are left out where there is no workflow, request or person behind the event.",
        optional: [
          ...fieldsOf("deployment-payload", "workflow workflow_run"),
          "installation-repositories-fields.requester",
          "webhook-marketplace-purchase.account.node_id",
        ],
      },
      {
        evidence: "By analogy: what a change came from is null wherever the field itself can be.",
        nullable: [
          ...["issues", "pull-request", "discussion", "release", "project"].map(
            (event) => `${event}-edited-payload.changes.body.from`,
          ),
          ...["label", "milestone", "team"].map((event) => `${event}-edited-payload.changes.description.from`),
          "milestone-edited-payload.changes.due_on.from",
          "release-edited-payload.changes.name.from",
          "project-card-converted-payload.changes.note.from",
        ],
      },
      {
        evidence:
          "By analogy with the REST API's corrections: a run outlives its fork, and a file comment has no line.",
        nullable: ["webhook-workflow-run.head_repository", "webhook-review-comment.original_position"],
      },
      {
        evidence: "Examples have them.",
        values: { "webhook-marketplace-purchase.plan.price_model": ["free", "flat-rate", "per-unit"] },
        add: {
          "webhook-security-advisory.cve_id": nullableString,
          "webhook-code-scanning-alert.instances": arrayOf(ref("code-scanning-alert-instance")),
          ...Object.fromEntries(
            Object.entries({
              allow_deletions_enforcement_level: string,
              allow_force_pushes_enforcement_level: string,
              dismiss_stale_reviews_on_push: boolean,
              require_code_owner_review: boolean,
              required_approving_review_count: integer,
              required_conversation_resolution_level: string,
              required_deployments_enforcement_level: string,
              signature_requirement_enforcement_level: string,
            }).map(([name, from]) => [
              `branch-protection-rule-edited-payload.changes.${name}`,
              objectOf({ from: { ...from, nullable: true } }),
            ]),
          ),
        },
        replace: {
          "webhook-app.permissions": { type: "object", additionalProperties: string },
          "webhook-code-scanning-alert.fixed_at": nullableString,
        },
      },
    ],
  },
};
