// What secrets and variables have in common: a name, a holder, and in an organization the repositories that see them.

import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { pagedIn } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { checkChoice, found, NO_CONTENT, Refusal } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { type EnvironmentRecord, environmentAt } from "../environments/state.js";
import { orgAt } from "../orgs/state.js";
import { repoSummary } from "../repos/views.js";

export interface ScopedRecord {
  name: string;
  value: string;
  visibility?: string;
  selected_repository_ids?: number[];
  created_at: string;
  updated_at: string;
}

export type ScopeHolder = RepoState | Account | EnvironmentRecord;

export const SCOPE_FIELDS = ["visibility", "selected_repository_ids"];

export function scopeOf(context: Context, { org, environment_name }: Params): ScopeHolder {
  return org ? orgAt(context, org) : environment_name ? environmentAt(context, environment_name) : context.repo;
}

export function newScoped({ now }: Context, name: unknown): ScopedRecord {
  return { name: String(name), value: "", created_at: now, updated_at: now };
}

/** GitHub keeps names in upper case. */
export function checkScoped(record: ScopedRecord): void {
  if (!/^(?!github_)[a-z_]\w*$/i.test(record.name)) {
    throw new Refusal(
      422,
      "Names can only have letters, digits and underscores, and must not start with a digit or GITHUB_.",
    );
  }
  checkChoice("visibility", record.visibility, ["all", "private", "selected"]);
  record.name = record.name.toUpperCase();
  record.selected_repository_ids =
    record.visibility === "selected" ? (record.selected_repository_ids ?? []).map(Number) : [];
}

/** `section` is the part of the path that names the kind, such as `actions/secrets`. */
export function scopedView({ hosts }: Context, record: ScopedRecord, { org }: Params, section: string): object {
  const { name, created_at, updated_at, visibility } = record;
  const selected_repositories_url =
    visibility === "selected" ? `${hosts.api}/orgs/${org}/${section}/${name}/repositories` : undefined;
  return { name, created_at, updated_at, ...(org ? { visibility, selected_repositories_url } : {}) };
}

export function byName<Item extends ScopedRecord>(items: Item[]): Item[] {
  return [...items].sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function isSharedWith(
  { settings }: RepoState,
  { visibility, selected_repository_ids = [] }: ScopedRecord,
): boolean {
  return (
    visibility === "all" ||
    (visibility === "private" ? settings.private : selected_repository_ids.includes(settings.id))
  );
}

/** The routes for the repositories that are selected for an organization's secret or variable. */
export function selectionRoutes(
  kind: "Secret" | "Variable",
  find: (context: Context, params: Params) => ScopedRecord | undefined,
): Routes {
  const selectable = (context: Context, params: Params): [ScopedRecord, RepoState[]] => {
    const record = found(find(context, params));
    if (record.visibility !== "selected") throw new Refusal(409, `The visibility of ${record.name} is not "selected".`);
    return [record, context.world.repos.filter(({ owner }) => sameName(owner, String(params.org)))];
  };
  const changing = (knows: string[], change: (ids: number[], params: Params) => unknown[]): Route =>
    route<Params>(knows, (context, params) => {
      const [record, owned] = selectable(context, params);
      const ids = owned.map(({ settings }) => settings.id);
      found(params.repository_id === undefined || ids.includes(Number(params.repository_id)));
      const wanted = change(record.selected_repository_ids ?? [], params);
      record.selected_repository_ids = ids.filter((id) => wanted.includes(id));
      return NO_CONTENT;
    });
  return {
    [`listSelectedReposForOrg${kind}`]: route<Params>([], (context, params) => {
      const [record, owned] = selectable(context, params);
      return pagedIn(
        "repositories",
        context,
        owned.filter((repo) => isSharedWith(repo, record)),
        (repo) => repoSummary(context, repo),
      );
    }),
    [`setSelectedReposForOrg${kind}`]: changing(
      ["selected_repository_ids"],
      (_, params) => params.selected_repository_ids as number[],
    ),
    [`addSelectedRepoToOrg${kind}`]: changing([], (ids, { repository_id }) => [...ids, repository_id]),
    [`removeSelectedRepoFromOrg${kind}`]: changing([], (ids, { repository_id }) =>
      ids.filter((id) => id !== repository_id),
    ),
  };
}
