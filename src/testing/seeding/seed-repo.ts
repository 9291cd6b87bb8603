import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import type { CheckRun, CommitStatus, Deployment, Issue, IssueComment, PullRequest, Release } from "../../index.js";
import { checkText } from "../../resources/jobs/job.js";
import { isRecord } from "../../support/values.js";
import { fill } from "../models/place.js";
import { commitAt } from "../routes/commits.js";
import { isRefName } from "../routes/refs.js";
import { releaseAt } from "../routes/releases.js";
import { createRepo } from "../routes/repos.js";
import type { Context } from "../server/context.js";
import type { Server } from "../server/server.js";
import { applyChanges, blobOf, type GitCommit, isFreePath } from "../state/git.js";
import type { RepoState } from "../state/repository.js";
import { checkFullName } from "../state/world.js";
import { type Begin, beginOn, contentOf, orArgumentError, run } from "./seeder.js";
import type * as seeds from "./types.js";

const MINUTE = 60_000;
const ISSUE_FIELDS = ["title", "body", "state", "labels", "assignees"];

export function seedRepo(server: Server, usualUser: string, fullName: string, seed: seeds.RepoSeed): seeds.FakeRepo {
  const [owner = "", name = ""] = checkFullName(fullName).split("/");
  const begin = beginOn(server, usualUser);
  const names = [
    "files",
    "default_branch",
    "private",
    "description",
    "language",
    "topics",
    "stargazers_count",
    "immutable_releases",
  ];
  const context = begin(seed, names, undefined);
  const {
    files = { "README.md": `# ${name}\n` },
    immutable_releases = false,
    topics,
    user,
    created_at,
    ...settings
  } = seed;
  const { login } = server.world.account(owner, context.now, "Organization");
  const repo = orArgumentError(() => createRepo(context, login, { name, private: seed.private }));
  fill(repo.settings, { ...settings, topics: topics && [...topics] });
  repo.hasImmutableReleases = immutable_releases;
  if (Object.keys(files).length > 0) commit(context.in(repo), { files, message: "Initial commit" });
  return new SeededRepo(begin, repo);
}

function commit(context: Context, seed: seeds.CommitSeed, from = context.repo.branch()): GitCommit {
  const { repo } = context;
  const { files = {}, branch = repo.settings.default_branch, message = "Update files" } = seed;
  checkText("message", message);
  if (!isRefName(branch)) throw invalid("branch", "a name that git allows", branch);
  if (!isRecord(files)) throw invalid("files", "an object of contents by path", files);
  const parent = repo.branch(branch) ?? from;
  const changes = Object.entries(files).map(([path, content]) => ({
    path,
    after: content === null ? undefined : blobOf(contentOf(path, content)),
  }));
  const result = applyChanges(parent?.files, changes);
  const bad = changes.find(({ path, after }) => (after ? !isFreePath(result, path) : !parent?.files.has(path)));
  if (bad) throw new ArgumentError("files", `${bad.after ? "No file can be" : "There is no file"} at "${bad.path}".`);
  const made = repo.git.commit(parent ? [parent] : [], result, context.authorship(message));
  if (!parent) repo.settings.default_branch = branch;
  repo.push(`heads/${branch}`, made, context);
  return made;
}

class SeededRepo implements seeds.FakeRepo {
  readonly #begin: Begin;
  readonly #repo: RepoState;

  constructor(begin: Begin, repo: RepoState) {
    this.#begin = begin;
    this.#repo = repo;
  }

  sha(ref = "HEAD"): string {
    return orArgumentError(() => commitAt(this.#begin({}, [], this.#repo), ref)).sha;
  }

  addCommit(seed: seeds.CommitSeed = {}): string {
    return commit(this.#begin(seed, ["files", "branch", "message"], this.#repo), seed).sha;
  }

  addIssue(seed: seeds.IssueSeed = {}): Issue {
    const context = this.#begin(seed, ISSUE_FIELDS, this.#repo);
    const { title = `Issue ${this.#repo.issues.length + 1}`, state, ...fields } = seed;
    const issue = run<Issue>(context, "issues.create", { ...fields, title });
    return state ? run(context, "issues.update", { issue_number: issue.number, state }) : issue;
  }

  addComment(seed: seeds.CommentSeed): IssueComment {
    return run(this.#begin(seed, ["issue_number", "body"], this.#repo), "issues.createComment", seed);
  }

  addPullRequest(seed: seeds.PullRequestSeed = {}): PullRequest {
    const repo = this.#repo;
    const context = this.#begin(seed, [...ISSUE_FIELDS, "draft", "head", "base", "files"], repo);
    const number = repo.issues.length + 1;
    const { title = `Pull request ${number}`, body, draft, state, labels, assignees } = seed;
    const { head = `change-${number}`, base = repo.settings.default_branch } = seed;
    const { files = repo.branch(head) ? undefined : { [`change-${number}.txt`]: `${title}\n` } } = seed;
    if (files) commit(context, { files, branch: head, message: title }, repo.branch(base));
    run(context, "pulls.create", { title, body, draft, head, base });
    run(context, "issues.update", {
      issue_number: number,
      labels,
      assignees,
      state: state === "merged" ? "open" : state,
    });
    if (state === "merged") run(context, "pulls.merge", { pull_number: number });
    return run(context, "pulls.get", { pull_number: number });
  }

  addCommitStatus(seed: seeds.CommitStatusSeed): CommitStatus {
    const context = this.#begin(seed, ["ref", "state", "context", "description", "target_url"], this.#repo, MINUTE);
    const { ref, ...fields } = seed;
    return run(context, "repos.createCommitStatus", { ...fields, sha: this.sha(ref) });
  }

  addCheckRun(seed: seeds.CheckRunSeed): CheckRun {
    const context = this.#begin(
      seed,
      ["ref", "name", "status", "conclusion", "details_url", "output"],
      this.#repo,
      MINUTE,
    );
    const { ref, ...fields } = seed;
    return run(context, "checks.create", { ...fields, head_sha: this.sha(ref) });
  }

  addDeployment(seed: seeds.DeploymentSeed = {}): Deployment {
    const names = [
      "ref",
      "task",
      "environment",
      "description",
      "payload",
      "transient_environment",
      "production_environment",
    ];
    const context = this.#begin(seed, [...names, "state", "environment_url"], this.#repo);
    const { ref = this.#repo.settings.default_branch, state, environment_url, ...fields } = seed;
    const deployment = run<Deployment>(context, "deployments.create", {
      ...fields,
      ref,
      auto_merge: false,
      required_contexts: [],
    });
    if (state ?? environment_url)
      run(context, "deployments.createStatus", { deployment_id: deployment.id, state, environment_url });
    return deployment;
  }

  addRelease(seed: seeds.ReleaseSeed): Release {
    const context = this.#begin(
      seed,
      ["tag_name", "target_commitish", "name", "body", "draft", "prerelease", "assets"],
      this.#repo,
    );
    const { assets = {}, draft = false, ...fields } = seed;
    const { id: release_id } = run<Release>(context, "releases.create", { ...fields, draft: true });
    for (const [name, content] of Object.entries(assets)) {
      if (content === null) {
        const fields = { name, state: "starter", content_type: "application/octet-stream", download_count: 0 };
        releaseAt(context, release_id).assets.push({ ...context.made(), fields, bytes: new Uint8Array() });
      } else run(context, "releases.uploadAsset", { release_id, name, data: contentOf(name, content) });
    }
    return run(context, "releases.update", { release_id, tag_name: fields.tag_name, draft });
  }
}
