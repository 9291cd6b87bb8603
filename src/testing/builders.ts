import { resolveHosts } from "../client/config/hosts.js";
import type {
  CheckRun,
  Commit,
  CommitStatus,
  Deployment,
  DeploymentStatus,
  FullRepository,
  Issue,
  IssueComment,
  Label,
  PullRequest,
  Release,
  ReleaseAsset,
  SimpleUser,
} from "../index.js";
import { checkRunModel, commitModel, statusModel } from "./models/commits.js";
import { deploymentModel, deploymentStatusModel } from "./models/deployments.js";
import { commentModel, issueModel, labelModel } from "./models/issues.js";
import { type Place, placeOf, SOME_SHA } from "./models/place.js";
import { pullModel, sideModel } from "./models/pulls.js";
import { assetModel, releaseModel } from "./models/releases.js";
import { repoModel } from "./models/repos.js";
import { userModel } from "./models/users.js";
import { checkFullName } from "./state/world.js";

/** Any of a model's fields, and the repository that its URLs name. */
export type BuildFields<Model> = { [Name in keyof Model]?: Model[Name] | undefined } & {
  /** @default "acme/widget" */
  repo?: string | undefined;
};

/** No two models share an id, since a paginator gives an item only once. */
let lastId = 0;

function at(repo = "acme/widget"): Place {
  return placeOf(resolveHosts({}), checkFullName(repo));
}

/** A user. The same `login` always has the same `id`, and one that ends in `[bot]` is a bot. */
export function buildUser(fields: Omit<BuildFields<SimpleUser>, "repo"> = {}): SimpleUser {
  return userModel(resolveHosts({}), fields);
}

/** A repository, named by `full_name`, or by `name` and `owner`. */
export function buildRepo(fields: Omit<BuildFields<FullRepository>, "repo"> = {}): FullRepository {
  return repoModel(at(fields.full_name ?? `${fields.owner?.login ?? "acme"}/${fields.name ?? "widget"}`), fields);
}

/** An open issue. */
export function buildIssue({ repo, id = ++lastId, number = id, ...fields }: BuildFields<Issue> = {}): Issue {
  return issueModel(at(repo), { id, number, ...fields });
}

export function buildIssueComment({ repo, id = ++lastId, ...fields }: BuildFields<IssueComment> = {}): IssueComment {
  return commentModel(at(repo), 1, { id, ...fields });
}

export function buildLabel({ repo, id = ++lastId, ...fields }: BuildFields<Label> = {}): Label {
  return labelModel(at(repo), { id, ...fields });
}

/** An open pull request from `feature` to `main`. `head` and `base` may be given in part. */
export function buildPullRequest(
  fields: BuildFields<Omit<PullRequest, "head" | "base">> & {
    head?: Partial<PullRequest["head"]> | undefined;
    base?: Partial<PullRequest["base"]> | undefined;
  } = {},
): PullRequest {
  const { repo, id = ++lastId, number = id, head = {}, base = {}, ...rest } = fields;
  const place = at(repo);
  return pullModel(place, {
    id,
    number,
    head: { ...sideModel(repoModel(place), head.ref ?? "feature"), ...head },
    base: { ...sideModel(repoModel(place), base.ref ?? "main"), ...base },
    ...rest,
  });
}

/** A commit. Its inner `commit` may be given in part, as in `{ commit: { message } }`. */
export function buildCommit(
  fields: BuildFields<Omit<Commit, "commit">> & { commit?: Partial<Commit["commit"]> | undefined } = {},
): Commit {
  const { repo, sha = (++lastId).toString(16).padStart(40, "0"), commit, ...rest } = fields;
  const model = commitModel(at(repo), { sha, ...rest });
  return { ...model, commit: { ...model.commit, ...commit } };
}

/** A commit status in the state `success`. */
export function buildCommitStatus({ repo, id = ++lastId, ...fields }: BuildFields<CommitStatus> = {}): CommitStatus {
  return statusModel(at(repo), SOME_SHA, { id, ...fields });
}

/** A check run that has passed. */
export function buildCheckRun({ repo, id = ++lastId, ...fields }: BuildFields<CheckRun> = {}): CheckRun {
  return checkRunModel(at(repo), { id, ...fields });
}

/** A deployment of `main` to `production`. */
export function buildDeployment({ repo, id = ++lastId, ...fields }: BuildFields<Deployment> = {}): Deployment {
  return deploymentModel(at(repo), { id, ...fields });
}

/** A deployment status in the state `success`. */
export function buildDeploymentStatus({
  repo,
  id = ++lastId,
  ...fields
}: BuildFields<DeploymentStatus> = {}): DeploymentStatus {
  return deploymentStatusModel(at(repo), 1, { id, ...fields });
}

/** A published release. */
export function buildRelease({ repo, id = ++lastId, ...fields }: BuildFields<Release> = {}): Release {
  return releaseModel(at(repo), { id, ...fields });
}

export function buildReleaseAsset({ repo, id = ++lastId, ...fields }: BuildFields<ReleaseAsset> = {}): ReleaseAsset {
  return assetModel(at(repo), "v1.0.0", { id, ...fields });
}
