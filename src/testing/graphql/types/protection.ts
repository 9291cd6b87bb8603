import { protectionsOf } from "../../areas/protection/state.js";
import type { RepoState } from "../../state/repository.js";
/** A branch's classic protection, as a plain value. Its pattern is the branch's name, since the REST API knows no other. */
export function protectionRuleOf(repo: RepoState, pattern: string): object | undefined {
  const protection = protectionsOf(repo).get(pattern);
  if (!protection) return undefined;
  const { checks, reviews, restrictions, flags } = protection;
  return {
    id: `BPR_${repo.settings.id}_${pattern}`,
    pattern,
    repository: repo,
    requiresStatusChecks: checks !== undefined,
    requiresStrictStatusChecks: checks?.strict ?? false,
    requiredStatusCheckContexts: checks?.checks.map(({ context }) => context) ?? [],
    requiresApprovingReviews: reviews !== undefined,
    requiredApprovingReviewCount: reviews?.required_approving_review_count,
    dismissesStaleReviews: reviews?.dismiss_stale_reviews ?? false,
    requiresCodeOwnerReviews: reviews?.require_code_owner_reviews ?? false,
    requireLastPushApproval: reviews?.require_last_push_approval ?? false,
    restrictsReviewDismissals: reviews?.dismissal_restrictions !== undefined,
    restrictsPushes: restrictions !== undefined,
    isAdminEnforced: flags.enforce_admins ?? false,
    requiresCommitSignatures: flags.required_signatures ?? false,
    requiresLinearHistory: flags.required_linear_history ?? false,
    requiresConversationResolution: flags.required_conversation_resolution ?? false,
    allowsForcePushes: flags.allow_force_pushes ?? false,
    allowsDeletions: flags.allow_deletions ?? false,
    blocksCreations: flags.block_creations ?? false,
    lockBranch: flags.lock_branch ?? false,
  };
}
