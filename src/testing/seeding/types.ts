import type {
  CheckRun,
  ChecksCreateParams,
  CommitStatus,
  Deployment,
  DeploymentsCreateParams,
  DeploymentsCreateStatusParams,
  Issue,
  IssueComment,
  PullRequest,
  Release,
  ReleasesCreateParams,
  ReposCreateCommitStatusParams,
} from "../../index.js";

/** Who made a seeded thing, and when. */
export interface Seed {
  /** A login. Default: the fake's `user`. */
  user?: string | undefined;
  /** Default: now. */
  created_at?: Date | string | undefined;
}

export interface RepoSeed extends Seed {
  /** The first commit's files, by path. Default: a README.md. With `{}` there is no commit. */
  files?: Readonly<Record<string, string | Uint8Array>> | undefined;
  /** Default: `main`. */
  default_branch?: string | undefined;
  private?: boolean | undefined;
  description?: string | undefined;
  language?: string | undefined;
  topics?: readonly string[] | undefined;
  stargazers_count?: number | undefined;
  /** Whether a release and its assets are fixed once it is published. */
  immutable_releases?: boolean | undefined;
}

export interface CommitSeed extends Seed {
  /** The files that change, by path. `null` deletes one. */
  files?: Readonly<Record<string, string | Uint8Array | null>> | undefined;
  /** Default: the default branch, which is also where a new branch starts. */
  branch?: string | undefined;
  message?: string | undefined;
}

export interface IssueSeed extends Seed {
  title?: string | undefined;
  body?: string | undefined;
  state?: "open" | "closed" | undefined;
  labels?: readonly string[] | undefined;
  assignees?: readonly string[] | undefined;
}

export interface CommentSeed extends Seed {
  issue_number: number;
  body: string;
}

export interface PullRequestSeed extends Omit<IssueSeed, "state"> {
  state?: "open" | "closed" | "merged" | undefined;
  draft?: boolean | undefined;
  /** Default: a new branch. */
  head?: string | undefined;
  /** Default: the default branch. */
  base?: string | undefined;
  /** Changes to commit to `head` first. Default: one new file, if the branch is new. */
  files?: CommitSeed["files"];
}

export interface CommitStatusSeed
  extends Seed,
    Pick<ReposCreateCommitStatusParams, "state" | "context" | "description" | "target_url"> {
  /** Default: the default branch. */
  ref?: string | undefined;
}

export interface CheckRunSeed
  extends Seed,
    Pick<ChecksCreateParams, "name" | "status" | "conclusion" | "details_url" | "output"> {
  /** Default: the default branch. */
  ref?: string | undefined;
}

export interface DeploymentSeed
  extends Seed,
    Pick<
      DeploymentsCreateParams,
      "task" | "environment" | "description" | "payload" | "transient_environment" | "production_environment"
    > {
  /** Default: the default branch. */
  ref?: string | undefined;
  /** Gives it a status. */
  state?: DeploymentsCreateStatusParams["state"] | undefined;
  /** The status's URL. */
  environment_url?: string | undefined;
}

export interface ReleaseSeed
  extends Seed,
    Pick<ReleasesCreateParams, "tag_name" | "target_commitish" | "name" | "body" | "draft" | "prerelease"> {
  /** Contents by name. `null` is the empty `starter` asset that a broken upload leaves. */
  assets?: Readonly<Record<string, string | Uint8Array | null>> | undefined;
}

/** Seeds one repository of a fake. Each method works at once, by GitHub's rules, and makes no request. */
export interface FakeRepo {
  /** The id of the commit that `ref` names now. Default: the default branch. */
  sha(ref?: string): string;
  /** Gives the commit's id. */
  addCommit(seed?: CommitSeed): string;
  addIssue(seed?: IssueSeed): Issue;
  addComment(seed: CommentSeed): IssueComment;
  addPullRequest(seed?: PullRequestSeed): PullRequest;
  /** It is a minute old unless `created_at` is given, so `repos.waitForChecks` does not wait for more to come. */
  addCommitStatus(seed: CommitStatusSeed): CommitStatus;
  /** It is a minute old unless `created_at` is given. Without a `conclusion` it has not finished. */
  addCheckRun(seed: CheckRunSeed): CheckRun;
  addDeployment(seed?: DeploymentSeed): Deployment;
  addRelease(seed: ReleaseSeed): Release;
}
