import type { Context } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import type { Account } from "../../state/world.js";
import { ownerOf } from "../orgs/state.js";
/** Logins, and the slugs of teams and apps. */
export type Actors = Record<"users" | "teams" | "apps", string[]>;

export interface RequiredCheck {
  context: string;
  /** `null` if any app may report it. */
  app_id: number | null;
}

export interface RequiredReviews {
  dismiss_stale_reviews: boolean;
  require_code_owner_reviews: boolean;
  require_last_push_approval: boolean;
  required_approving_review_count: number;
  dismissal_restrictions: Actors | undefined;
  bypass_pull_request_allowances: Actors | undefined;
}

export const PROTECTION_FLAGS = [
  "enforce_admins",
  "required_signatures",
  "required_linear_history",
  "allow_force_pushes",
  "allow_deletions",
  "block_creations",
  "required_conversation_resolution",
  "lock_branch",
  "allow_fork_syncing",
] as const;

export interface ProtectionRecord {
  checks: { strict: boolean; checks: RequiredCheck[] } | undefined;
  reviews: RequiredReviews | undefined;
  restrictions: Actors | undefined;
  flags: Partial<Record<(typeof PROTECTION_FLAGS)[number], boolean>>;
}

export interface Rule {
  type: string;
  parameters?: Params | undefined;
}

type Patterns = { include?: string[]; exclude?: string[] };

export interface RulesetRecord extends Made {
  source: RepoState | Account;
  name: string;
  target: string;
  enforcement: string;
  bypass_actors: { actor_id?: number | null; actor_type: string; bypass_mode?: string }[];
  conditions: {
    ref_name?: Patterns;
    repository_name?: Patterns;
    repository_id?: { repository_ids?: number[] };
    repository_property?: Partial<Record<"include" | "exclude", { name: string; property_values: string[] }[]>>;
  } | null;
  rules: Rule[];
}

/** By the name of a branch. */
export const protectionsOf = slot<RepoState, Map<string, ProtectionRecord>>(() => new Map());
export const rulesetsOf = slot<RepoState | Account, RulesetRecord[]>(() => []);

/** `*` stays within one part of a name, and `**` followed by a slash crosses any number of parts. */
function fitsPattern(pattern: string, name: string): boolean {
  const wildcards: Record<string, string> = { "**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]" };
  const source = pattern.replace(
    /\*\*\/|\[[\w.-]+\]|[^\w/]/g,
    (part) => wildcards[part] ?? (part.length > 1 ? part : `\\${part}`),
  );
  try {
    return pattern === "~ALL" || new RegExp(`^${source}$`).test(name);
  } catch {
    return false;
  }
}

function isIncluded({ include = [], exclude = [] }: Patterns, fits: (pattern: string) => boolean): boolean {
  return include.some(fits) && !exclude.some(fits);
}

function selectsRepo({ conditions }: RulesetRecord, { settings }: RepoState): boolean {
  const { repository_name, repository_id, repository_property } = conditions ?? {};
  if (repository_name) return isIncluded(repository_name, (pattern) => fitsPattern(pattern, settings.name));
  if (!repository_property) return repository_id?.repository_ids?.includes(settings.id) ?? false;
  const has = ({ name, property_values }: { name: string; property_values: string[] }): boolean =>
    [settings.custom_properties?.[name]].flat().some((value) => property_values.includes(String(value)));
  return (repository_property.include ?? []).every(has) && !repository_property.exclude?.some(has);
}

/** The repository's own, and those of its organization that select it. */
export function rulesetsFor(context: Context): RulesetRecord[] {
  const { repo } = context;
  return [...rulesetsOf(repo), ...rulesetsOf(ownerOf(context)).filter((ruleset) => selectsRepo(ruleset, repo))];
}

/** The active rulesets for a ref such as `heads/main`. */
export function rulesetsOn(context: Context, ref: string): RulesetRecord[] {
  const kind = ref.startsWith("heads/") ? "branch" : ref.startsWith("tags/") && "tag";
  const fits = (pattern: string): boolean =>
    pattern === "~DEFAULT_BRANCH"
      ? ref === `heads/${context.repo.settings.default_branch}`
      : fitsPattern(pattern, `refs/${ref}`);
  return rulesetsFor(context).filter(
    ({ enforcement, target, conditions }) =>
      enforcement === "active" && target === kind && isIncluded(conditions?.ref_name ?? {}, fits),
  );
}
