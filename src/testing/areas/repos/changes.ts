// Making, changing and deleting repositories.

import type { ReposCreateInOrgParams, ReposUpdateParams } from "../../../index.js";
import { utf8 } from "../../../support/bytes.js";
import { entryOf } from "../../git/objects.js";
import { type Fields, fill } from "../../models/place.js";
import type { Context, Hook, Sent } from "../../server/context.js";
import { checkChoice, found, Refusal, validationFailed } from "../../server/reply.js";
import { type RepoSettings, RepoState, remove } from "../../state/repository.js";
import { changesIn, emit } from "../events.js";
import { commitToBranch } from "../git/changes.js";
import { forksOf } from "./views.js";

/** Parameters that are stored as they come, and given back in the repository's model. */
export const PLAIN_SETTINGS = [
  "description",
  "homepage",
  "has_issues",
  "has_projects",
  "has_wiki",
  "has_downloads",
  "has_discussions",
  "has_pull_requests",
  "pull_request_creation_policy",
  "is_template",
  "allow_squash_merge",
  "allow_merge_commit",
  "allow_rebase_merge",
  "allow_auto_merge",
  "allow_update_branch",
  "allow_forking",
  "delete_branch_on_merge",
  "use_squash_pr_title_as_default",
  "squash_merge_commit_title",
  "squash_merge_commit_message",
  "merge_commit_title",
  "merge_commit_message",
  "web_commit_signoff_required",
  "custom_properties",
] as const;

const CHOICES = {
  squash_merge_commit_title: ["PR_TITLE", "COMMIT_OR_PR_TITLE"],
  squash_merge_commit_message: ["PR_BODY", "COMMIT_MESSAGES", "BLANK"],
  merge_commit_title: ["PR_TITLE", "MERGE_MESSAGE"],
  merge_commit_message: ["PR_BODY", "PR_TITLE", "BLANK"],
  pull_request_creation_policy: ["all", "collaborators_only"],
};

export type NewRepo = Omit<ReposCreateInOrgParams, "org">;

/** Before a new or transferred repository is given to teams. The area that keeps teams acts on it. */
export const teamsGiven: Hook<{ ids: readonly number[] }> = { name: "teamsGiven" };

function plainSettings(fields: Record<string, unknown>): Fields<RepoSettings> {
  for (const [name, choices] of Object.entries(CHOICES)) checkChoice(name, fields[name], choices);
  return Object.fromEntries(
    PLAIN_SETTINGS.flatMap((name) => (fields[name] === undefined ? [] : [[name, fields[name]]])),
  );
}

export function createRepo(context: Context, owner: string, fields: NewRepo, parent?: RepoState): RepoState {
  const { world, now } = context;
  const { gitignore_template: ignores, license_template: key, team_id } = fields;
  const name = freeRepoName(context, owner, fields.name);
  const license = key ? { key, name: key, spdx_id: key.toUpperCase(), url: null, node_id: `L_${key}` } : undefined;
  const times = { created_at: now, updated_at: now, pushed_at: now };
  const settings = {
    ...plainSettings(fields),
    ...visibilityOf(fields),
    ...times,
    name,
    license,
    default_branch: "main",
  };
  const repo = new RepoState(owner, { ...settings, id: world.nextId() }, parent);
  world.repos.push(repo);
  world.indexName(repo);
  const own = context.in(repo);
  if (team_id !== undefined) own.fire(teamsGiven, { ids: [team_id] });
  emit(own, "repository", "created", () => ({}));
  // The fake has none of the templates' texts, so each file only names its template.
  const files = { "README.md": fields.auto_init && `# ${name}`, ".gitignore": ignores && `# ${ignores}`, LICENSE: key };
  const edits = Object.entries(files).flatMap(([path, text]) =>
    text ? { path, after: entryOf(repo.git.blob(utf8(`${text}\n`))) } : [],
  );
  if (edits.length > 0) commitToBranch(own, "main", edits, context.authorship("Initial commit"));
  return repo;
}

function visibilityOf(fields: { private?: boolean | undefined; visibility?: string | undefined }): {
  private: boolean;
  visibility: string;
} {
  const { visibility = fields.private ? "private" : "public" } = fields;
  checkChoice("visibility", visibility, ["public", "private", "internal"]);
  return { private: visibility !== "public", visibility };
}

/** The name as GitHub stores it. */
export function freeRepoName({ world }: Context, owner: string, wanted: string, self?: RepoState): string {
  const name = wanted.replace(/[^\w.-]+/g, "-");
  const refuse = (message: string): Refusal =>
    new Refusal(422, self ? "Validation Failed" : "Repository creation failed.", [
      { resource: "Repository", code: "custom", field: "name", message },
    ]);
  if (/^\.{0,2}$/.test(name)) throw refuse("name is invalid");
  if ((world.repo(`${owner}/${name}`) ?? self) !== self) throw refuse("name already exists on this account");
  return name;
}

export function updateRepo(context: Context, fields: Sent<ReposUpdateParams>): void {
  const { repo, world } = context;
  const { settings } = repo;
  const { default_branch, archived, security_and_analysis } = fields;
  if (default_branch !== undefined && default_branch !== settings.default_branch && !repo.branch(default_branch)) {
    throw validationFailed("Repository", "default_branch", "invalid", `The branch ${default_branch} was not found.`);
  }
  const name = freeRepoName(context, repo.owner, fields.name ?? settings.name, repo);
  const visibility = (fields.visibility ?? fields.private) !== undefined && visibilityOf(fields);
  const plain = plainSettings(fields);
  const before = { ...settings };
  fill(settings, { ...plain, ...visibility, name, default_branch, archived, updated_at: context.now });
  world.indexName(repo);
  if (security_and_analysis) {
    settings.security_and_analysis = {
      ...before.security_and_analysis,
      ...security_and_analysis,
    } as RepoSettings["security_and_analysis"];
  }

  const send = (action: string, changes?: object): void => emit(context, "repository", action, () => ({ changes }));
  const changes = changesIn(before, settings, ["description", "homepage", "default_branch"]);
  if (changes) send("edited", changes);
  if (name !== before.name) send("renamed", { repository: { name: { from: before.name } } });
  if (settings.private !== before.private) send(settings.private ? "privatized" : "publicized");
  if (Boolean(settings.archived) !== Boolean(before.archived)) send(archived ? "archived" : "unarchived");
}

export function deleteRepo(context: Context): void {
  const { repo, world } = context;
  emit(context, "repository", "deleted", () => ({}));
  remove(world.repos, repo);
  for (const [name, named] of world.repoNames) if (named === repo) world.repoNames.delete(name);
  if (repo.parent) remove(forksOf(repo.parent), repo);
  for (const fork of forksOf(repo)) {
    fork.parent = repo.parent;
    if (repo.parent) forksOf(repo.parent).push(fork);
  }
}

/** The login of an organization. One that the fake has not met is made. */
export function owningOrganization(context: Context, login: string): string {
  const account = context.world.account(login, context.now, "Organization");
  return found(account.type === "Organization" && account.login);
}
