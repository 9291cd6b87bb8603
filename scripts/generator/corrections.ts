// Everything that the generator knows beyond GitHub's description, each entry with its evidence.
// An entry that no longer matches, or no longer changes anything, stops the generator.
//
// "Recordings" are real replies from the test suites of octokit.rb and hub4j/github-api.
import type { Corrections } from "./correction-types.js";
import type { JsonSchema } from "./description.js";

const ref = (name: string): JsonSchema => ({ $ref: `#/components/schemas/${name}` });
const arrayOf = (items: JsonSchema): JsonSchema => ({ type: "array", items });
const string: JsonSchema = { type: "string" };
const boolean: JsonSchema = { type: "boolean" };
const nullableString: JsonSchema = { type: "string", nullable: true };

export const corrections: Corrections = {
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
    Import: "SourceImport",
    Key: "SshKey",
    KeySimple: "SshKeySimple",
    Language: "Languages",
    Root: "ApiRoot",
    Status: "CommitStatus",
    TimelineIssueEvents: "TimelineEvent",
    // These are unions that the description leaves unnamed.
    EmptyObjectOrCodeQualitySetupUpdateResponse: "CodeQualitySetupUpdate",
    EmptyObjectOrCodeScanningDefaultSetupUpdateResponse: "CodeScanningDefaultSetupUpdate",
    MinimalRepositoryOrSimpleRepository: "MigratedRepository",
    PrivateUserOrPublicUser: "User",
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
      evidence: "Recordings: with the default media type the answer is 204 or 404.",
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
      evidence: "The body is a file, which can come from several kinds of source.",
      operations: ["repos/upload-release-asset"],
      set: { handWritten: true },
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
  ],

  fields: [
    // Deleted things
    {
      evidence:
        "A deleted account comes as null wherever it acted: users of other SDKs met it on comments, reviews, releases " +
        "and events, and the description admits it on some of each. What an account owns is deleted with it.",
      nullableReferences: { to: "simple-user", except: ["owner", "billable_owner"] },
    },
    {
      evidence:
        "A pull request or a workflow run outlives the fork that it came from; users of other SDKs met head.repo as null.",
      nullable: [
        "pull-request.head.repo",
        "pull-request.head.label",
        "pull-request-simple.head.repo",
        "pull-request-simple.head.label",
        "workflow-run.head_repository",
      ],
    },
    {
      evidence: "The description has it nullable on every other kind of issue event; it is null unless an app acted.",
      nullable: [
        "assigned-issue-event.performed_via_github_app",
        "converted-note-to-issue-issue-event.performed_via_github_app",
      ],
    },

    // Nulls for what was never set
    {
      evidence: "Recordings: an issue with no text, an organisation with no display name, a thread with no comment.",
      nullable: [
        "issue-search-result-item.body",
        "organization-full.name",
        "team-organization.name",
        "thread.subject.latest_comment_url",
      ],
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
        "pull-request.labels[].archived_by",
        "pull-request-simple.labels[].archived_by",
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
        "team.type",
        "team-full.type",
        "team-simple.type",
        "team-role-assignment.type",
        "search/issues-and-pull-requests.search_type",
      ],
    },
    {
      evidence: "The description of Enterprise Server 3.17 does not require them.",
      optional: ["create-event.full_ref", "delete-event.full_ref", "fork-event.action", "commit-comment-event.action"],
    },

    // Values that the enums lack
    {
      evidence: "GitHub's docs on uploading: a failed upload leaves an asset in this state.",
      values: { "release-asset.state": ["starter"] },
    },
    {
      evidence: "The description has these conclusions on a check suite, and a run shares its suite's.",
      values: { "check-run.conclusion": ["startup_failure", "stale"], "job.conclusion": ["startup_failure", "stale"] },
    },

    // Wrong or missing types
    {
      evidence: "Users of other SDKs met delivery ids such as 3800000000000000123.",
      big: ["hook-delivery.id", "hook-delivery-item.id"],
    },
    {
      evidence: "Recordings: an issue's labels are always whole objects. Names alone are for requests.",
      replace: { "issue.labels[]": ref("label") },
    },
    {
      evidence: "Recordings: the items have this shape unless the star media type is asked for.",
      replace: {
        "activity/list-stargazers-for-repo": arrayOf(ref("simple-user")),
        "activity/list-repos-starred-by-user": arrayOf(ref("repository")),
      },
    },
    {
      evidence: "Recordings have these fields, and the description does not.",
      add: {
        "environment.can_admins_bypass": boolean,
        "hook-delivery-item.url": string,
        "organization-full.secret_scanning_validity_checks_enabled": boolean,
        "security-and-analysis.secret_scanning_validity_checks": {
          type: "object",
          properties: { status: { type: "string", enum: ["enabled", "disabled"] } },
        },
      },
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
};
