// The description spells out a user or a repository anew in each place where a payload has one.
// The copies of one thing are a family, and become one named schema.
import type { JsonSchema } from "../description.js";

/** A schema's name, and the fields by which its copies are known. A `!` marks one that they lack. The first match counts. */
const FAMILIES: Record<string, string> = {
  "simple-user": "login gists_url !slug",
  "webhook-organization": "login public_members_url !slug",
  "webhook-enterprise": "slug website_url !login",
  "webhook-installation": "access_tokens_url target_type",
  "webhook-app": "external_url permissions events",
  "webhook-repository": "full_name default_branch",
  "webhook-minimal-repository": "full_name archive_url",
  "webhook-repository-name": "full_name private",
  "webhook-license": "key spdx_id",
  "webhook-team": "slug members_url repositories_url",
  "webhook-label": "color default",
  "webhook-milestone": "due_on open_issues",
  "webhook-reactions": "+1 total_count",
  "webhook-pull-request": "head base diff_url additions",
  "webhook-simple-pull-request": "head base diff_url",
  "webhook-minimal-pull-request": "head base number",
  "webhook-branch-tip": "label ref sha repo",
  "webhook-auto-merge": "enabled_by merge_method",
  "webhook-link": "href !rel",
  "webhook-review": "pull_request_url submitted_at",
  "webhook-review-comment": "diff_hunk original_commit_id",
  "webhook-issue": "number labels_url comments",
  "webhook-issue-comment": "issue_url body author_association",
  "webhook-discussion": "answer_html_url category",
  "webhook-discussion-comment": "discussion_id child_comment_count",
  "webhook-commit": "tree_id distinct",
  "webhook-simple-commit": "tree_id timestamp",
  "webhook-git-user": "email name username",
  "webhook-release": "tag_name assets_url",
  "webhook-release-asset": "browser_download_url download_count",
  "webhook-deployment": "original_environment statuses_url",
  "webhook-check-run": "external_id output",
  "webhook-check-suite": "check_runs_url head_commit",
  "webhook-workflow": "badge_url path",
  "webhook-workflow-run": "check_suite_id run_number",
  "webhook-workflow-job": "run_id runner_name",
  "webhook-branch-protection-rule": "admin_enforced repository_id",
  "webhook-code-scanning-alert": "rule tool most_recent_instance",
  "webhook-secret-scanning-alert": "secret_type locations_url",
  "webhook-vulnerability-alert": "affected_package_name affected_range",
  "webhook-security-advisory": "ghsa_id references withdrawn_at !state",
  "webhook-package": "package_type package_version",
  "webhook-marketplace-purchase": "billing_cycle on_free_trial",
  "webhook-sponsorship": "sponsor sponsorable",
  "webhook-sponsorship-tier": "is_one_time monthly_price_in_cents",
  "webhook-merge-group": "head_ref base_ref head_commit",
  "webhook-deployment-status": "deployment_url state",
  "webhook-membership": "organization_url role",
  "webhook-project": "columns_url owner_url",
  "webhook-project-card": "column_url note",
  "webhook-project-column": "cards_url project_url",
  "webhook-project-item": "content_node_id content_type",
  "webhook-token-request": "permissions_added token_expired",
};

export const FAMILY_NAMES = Object.keys(FAMILIES);

export function familyOf({ properties = {} }: JsonSchema): string | undefined {
  const fits = (mark: string): boolean => (mark.startsWith("!") ? !(mark.slice(1) in properties) : mark in properties);
  return FAMILY_NAMES.find((name) => FAMILIES[name]?.split(" ").every(fits));
}
