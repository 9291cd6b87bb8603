// What the fake keeps of a repository. It holds no URL, since those depend on where a request came in.
import type {
  CheckRun,
  CommitStatus,
  Deployment,
  DeploymentStatus,
  FullRepository,
  Label,
  Release,
  ReleaseAsset,
} from "../../index.js";
import type { Fields, Given } from "../models/place.js";
import { Git, type GitCommit } from "./git.js";

/** Who made a thing, and when. */
export interface Made {
  id: number;
  login: string;
  created_at: string;
  updated_at: string;
}

export type LabelRecord = Given<Label, "id" | "name">;

export interface IssueRecord extends Made {
  number: number;
  title: string;
  body: string | null;
  closed: { at: string; by: string } | undefined;
  state_reason: string | null;
  lock: { reason: string | null } | undefined;
  labels: LabelRecord[];
  assignees: string[];
  comments: CommentRecord[];
  pull?: PullRecord;
}

export interface CommentRecord extends Made {
  body: string;
}

export interface PullRecord {
  id: number;
  /** Each follows its branch while the pull request is open. */
  head: { ref: string; commit: GitCommit };
  base: { ref: string; commit: GitCommit };
  draft: boolean;
  maintainer_can_modify: boolean;
  merge?: { sha: string; at: string; by: string };
  reviewers: string[];
  reviews: (Made & { state: string; body: string; commit_id: string })[];
}

export type PullIssue = IssueRecord & { pull: PullRecord };

export interface StatusRecord extends Made, Pick<CommitStatus, "state" | "context"> {
  sha: string;
  description: string | null | undefined;
  target_url: string | null | undefined;
}

export interface CheckRunRecord extends Given<Omit<CheckRun, "output">, "id" | "name" | "head_sha" | "status"> {
  output: Fields<CheckRun["output"]>;
}

export interface DeploymentRecord extends Made {
  fields: Given<Deployment, "sha" | "ref" | "task" | "environment" | "production_environment">;
  /** Newest first. */
  statuses: (Made & Given<DeploymentStatus, "state">)[];
}

export interface ReleaseRecord extends Made {
  fields: Given<Release, "tag_name" | "target_commitish" | "draft" | "prerelease">;
  assets: AssetRecord[];
}

export interface AssetRecord extends Made {
  fields: Given<ReleaseAsset, "name" | "state" | "content_type" | "download_count">;
  bytes: Uint8Array;
}

export type RepoSettings = Given<
  FullRepository,
  "id" | "name" | "private" | "default_branch" | "created_at" | "updated_at"
> & { pushed_at: string };

export class RepoState {
  readonly owner: string;
  readonly settings: RepoSettings;
  readonly git = new Git();
  /** Pull requests too. Number 1 comes first. */
  readonly issues: IssueRecord[] = [];
  readonly labels: LabelRecord[] = [];
  /** These four are newest first. */
  readonly statuses: StatusRecord[] = [];
  readonly checkRuns: CheckRunRecord[] = [];
  readonly deployments: DeploymentRecord[] = [];
  readonly releases: ReleaseRecord[] = [];
  /** The releases that were made the latest, the last of them first. */
  latest: ReleaseRecord[] = [];
  hasImmutableReleases = false;

  constructor(owner: string, settings: RepoSettings) {
    this.owner = owner;
    this.settings = settings;
  }

  get fullName(): string {
    return `${this.owner}/${this.settings.name}`;
  }

  get pulls(): PullIssue[] {
    return this.issues.filter((issue): issue is PullIssue => issue.pull !== undefined);
  }

  branch(name = this.settings.default_branch): GitCommit | undefined {
    return this.git.refs.get(`heads/${name}`);
  }

  resolve(ref = "HEAD"): GitCommit | undefined {
    return ref === "HEAD" || ref === "" ? this.branch() : this.git.resolve(ref);
  }

  /** Moves a ref, or deletes it. Open pull requests follow their branches, and close when one goes. */
  push(ref: string, commit: GitCommit | undefined, { login, now }: { login: string; now: string }): void {
    if (commit) this.git.refs.set(ref, commit);
    else this.git.refs.delete(ref);
    this.settings.pushed_at = now;
    for (const issue of this.pulls) {
      const side = [issue.pull.head, issue.pull.base].find((side) => `heads/${side.ref}` === ref);
      if (!side || issue.closed) continue;
      if (commit) side.commit = commit;
      else issue.closed = { at: now, by: login };
      if (!commit || side === issue.pull.head) issue.updated_at = now;
    }
  }
}

export function remove<T>(list: T[], item: T): void {
  if (list.includes(item)) list.splice(list.indexOf(item), 1);
}

/** GitHub ignores case in logins and in the names of repositories and labels. */
export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
