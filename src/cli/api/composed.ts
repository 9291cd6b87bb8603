// The hand-written methods whose parameters are plain data. A test compares this table with their declarations.
import type { CatalogEntry } from "../../resources/catalog-entry.js";
import { catalog } from "../../resources/generated/catalog/index.js";

/** What `api` needs to know of a method. A hand-written one has a summary in place of an id and a route. */
export type Entry = Omit<CatalogEntry, "id" | "route"> & { id?: string; route?: string; summary?: string };

type Types = Record<string, string>;

const [string, number, boolean] = ["string", "number", "boolean"];

function generated(resource: string, name: string): CatalogEntry {
  return catalog[resource]?.[name] as CatalogEntry;
}

/** A method of one repository, with the parameters that it needs and those that it may take. */
function inRepo(kind: Entry["kind"], summary: string, needed: Types, optional: Types = {}): Entry {
  const params = { owner: string, repo: "string|number", ...needed, ...optional };
  return { kind, summary, params, required: ["repo", ...Object.keys(needed)] };
}

/** A method that takes an operation's parameters, and perhaps more. */
function like(base: CatalogEntry, summary: string, more: Types = {}): Entry {
  return { kind: base.kind, summary, params: { ...base.params, ...more }, required: base.required };
}

function search(what: string, optional: Types = {}): Entry {
  const params = { q: string, per_page: number, ...optional };
  return { kind: "list", summary: `Finds all ${what}, past the cap of 1,000`, params, required: ["q"] };
}

function changes(what: string): Entry {
  return inRepo("list", `Lists the ${what} made or changed since a checkpoint`, {}, { from: string, since: string });
}

const getSarif = generated("codeScanning", "getSarif");
const uploadAsset = generated("releases", "uploadAsset");
const environment = { environment: string };
const order = { sort: string, order: string };
const range = { base: string, head: string };

export const composed: Record<string, Record<string, Entry>> = {
  actions: {
    dispatch: inRepo(
      "call",
      "Starts a workflow, and gives its run",
      { workflow_id: "number|string" },
      { ref: string, inputs: "object", marker: string },
    ),
    reviewDeployment: inRepo(
      "call",
      "Approves or rejects a run's deployment, once it asks",
      { run_id: number, ...environment, state: string },
      { comment: string },
    ),
    waitForRun: inRepo("call", "Waits until a run has ended", { run_id: number }),
  },
  codeScanning: {
    getSarif: { ...getSarif, params: { ...getSarif.params, analysis_id: number }, required: ["repo"] },
  },
  deployments: {
    current: inRepo("call", "Gives the deployment that is live", environment, { task: string }),
    deactivate: inRepo("call", "Retires an environment's deployments", environment, {
      before: number,
      delete: boolean,
    }),
    finish: inRepo(
      "call",
      "Gives a deployment its last status",
      { deployment_id: number, state: string },
      { description: string, environment_url: string, log_url: string },
    ),
    history: inRepo("list", "Lists deployments with their latest status", environment, { task: string }),
    previous: inRepo("call", "Gives the deployment that a rollback should repeat", environment, { task: string }),
    start: like(generated("deployments", "create"), "Creates a deployment, and marks it in progress", {
      environment_url: string,
      log_url: string,
    }),
    waitFor: inRepo(
      "call",
      "Waits until a deployment has ended, by its id or by its ref and environment",
      {},
      { deployment_id: number, ref: string, ...environment, task: string },
    ),
  },
  git: {
    listTree: inRepo("list", "Lists a whole tree", { tree_sha: string }),
    setRef: inRepo("call", "Creates a ref, or moves it", { ref: string, sha: string }, { force: boolean }),
  },
  issues: {
    close: inRepo(
      "call",
      "Closes an issue",
      { issue_number: number },
      { state_reason: string, duplicate_issue_id: number },
    ),
    listChanged: changes("issues"),
    listChangedComments: changes("comments"),
    reopen: inRepo("call", "Reopens an issue", { issue_number: number }),
    upsertComment: inRepo(
      "call",
      "Keeps one comment",
      { issue_number: number, marker: string, body: string },
      { author: string },
    ),
  },
  pulls: {
    close: inRepo("call", "Closes a pull request", { pull_number: number }),
    enableAutoMerge: inRepo(
      "call",
      "Turns on auto-merge",
      { pull_number: number },
      { merge_method: string, commit_title: string, commit_message: string, sha: string },
    ),
    listChanged: changes("pull requests"),
    listChangedReviewComments: changes("review comments"),
    listMergedBetween: inRepo("list", "Lists the pull requests merged between two refs", range),
    setDraft: inRepo("call", "Marks a pull request as a draft, or as ready", { pull_number: number, draft: boolean }),
    upsert: inRepo(
      "call",
      "Opens a branch's pull request, or updates it",
      { head: string, title: string },
      { head_repo: string, base: string, body: string, draft: boolean, maintainer_can_modify: boolean },
    ),
  },
  releases: {
    publish: like(generated("releases", "create"), "Publishes a release with its files", {
      assets: "string[]|object[]",
      replace: boolean,
    }),
    uploadAsset: { ...uploadAsset, params: { ...uploadAsset.params, content_type: string, replace: boolean } },
  },
  repos: {
    commitFiles: inRepo(
      "call",
      "Makes one commit of many files",
      { branch: string, message: string, files: "object" },
      { from: string, force: boolean, author: "object", committer: "object" },
    ),
    exists: inRepo("check", "Says whether a repository exists", {}),
    getCommitDiff: inRepo("text", "Gives a commit's diff", { ref: string }),
    getComparisonDiff: inRepo("text", "Gives the diff between two refs", range),
    listDirectory: inRepo("list", "Lists a folder", {}, { path: string, ref: string }),
    readFile: inRepo("download", "Gives a file's bytes", { path: string }, { ref: string }),
    readText: inRepo("text", "Gives a file's text", { path: string }, { ref: string }),
    waitForChecks: inRepo(
      "call",
      "Waits until a commit's checks have passed",
      { ref: string },
      { only: "string[]", ignore: "string[]", requiredBy: string },
    ),
    writeFile: like(generated("repos", "createOrUpdateFileContents"), "Creates a file, or updates it"),
  },
  search: {
    allCommits: search("commits", order),
    allIssues: search("issues and pull requests", { ...order, advanced_search: "string|boolean" }),
    allRepos: search("repositories"),
    allUsers: search("users", order),
  },
};
