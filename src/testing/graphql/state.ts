// What only the GraphQL API can see.

import type { IssueRecord, ReviewCommentRecord } from "../areas/issues/state.js";
import type { RepoState } from "../state/repository.js";
import { slot } from "../state/slot.js";

/** Why a comment is hidden, if it is. */
export const minimizingOf = slot<object, { reason?: string | undefined }>(() => ({}));

/** Who resolved a thread of review comments, by its first comment. */
export const resolutionOf = slot<ReviewCommentRecord, { by?: string | undefined }>(() => ({}));

export const pinnedIssuesOf = slot<RepoState, Set<IssueRecord>>(() => new Set());
