import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
export interface CommitCommentRecord extends Made {
  commit_id: string;
  body: string;
  path: string | null;
  position: number | null;
  line: number | null;
}

export const commitCommentsOf = slot<RepoState, CommitCommentRecord[]>(() => []);
