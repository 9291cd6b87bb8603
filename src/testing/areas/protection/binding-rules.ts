// Which rules bind the caller. Classic protection is put into the terms of a ruleset, so that the same code enforces both.

import { idOf } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { sameName } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { appIdOf, botOf } from "../apps/state.js";
import {
  isInTeam,
  isOrgAdmin,
  ownerOf,
  permissionsView,
  type RepoRole,
  roleOf,
  type TeamRecord,
  teamsOf,
} from "../orgs/state.js";
import { type Actors, protectionsOf, type Rule, type RulesetRecord, rulesetsOn } from "./state.js";

/** The least role that each of GitHub's ids for a repository role stands for. */
const ROLE_IDS: Record<number, RepoRole> = { 2: "maintain", 4: "push", 5: "admin" };

function callerIn({ world, caller = "" }: Context): Account | undefined {
  return world.accounts.get(caller.toLowerCase());
}

function isInTeamWhere(context: Context, user: Account, isWanted: (team: TeamRecord) => boolean): boolean {
  return teamsOf(ownerOf(context)).some((team) => isWanted(team) && isInTeam(team, user));
}

/** The widest way in which the caller may pass a ruleset by. */
export function bypassMode(context: Context, { bypass_actors }: RulesetRecord): string | undefined {
  const user = callerIn(context);
  if (!user) return undefined;
  const isCaller: Record<string, (id: number) => boolean> = {
    User: (id) => idOf(user.login) === id,
    Integration: (id) => user.type === "Bot" && appIdOf(context.world, user.login) === id,
    OrganizationAdmin: () => isOrgAdmin(ownerOf(context), user),
    RepositoryRole: (id) => permissionsView(roleOf(context, user))[ROLE_IDS[id] as RepoRole],
    Team: (id) => isInTeamWhere(context, user, (team) => team.id === id),
  };
  const own = bypass_actors.filter(({ actor_type, actor_id }) => isCaller[actor_type]?.(Number(actor_id)));
  return ["exempt", "always", "pull_request"].find((mode) => own.some(({ bypass_mode }) => bypass_mode === mode));
}

export function rulesetRules(context: Context, ref: string, isMerge: boolean): Rule[] {
  return rulesetsOn(context, ref).flatMap((ruleset) => {
    const mode = bypassMode(context, ruleset);
    return mode && (isMerge || mode !== "pull_request") ? [] : ruleset.rules;
  });
}

export function classicRules(context: Context, ref: string): Rule[] {
  const protection = ref.startsWith("heads/") && protectionsOf(context.repo).get(ref.slice("heads/".length));
  const user = callerIn(context);
  if (!protection) return [];
  const { checks, reviews, restrictions, flags } = protection;
  const isAmong = (actors: Actors | undefined): boolean =>
    actors !== undefined &&
    user !== undefined &&
    ([...actors.users, ...actors.apps.map((slug) => botOf({ slug }))].some((login) => sameName(login, user.login)) ||
      isInTeamWhere(context, user, ({ slug }) => actors.teams.includes(slug)));
  const isAdmin = user && roleOf(context, user) === "admin";
  const forEveryone = [
    !flags.allow_force_pushes && { type: "non_fast_forward" },
    !flags.allow_deletions && { type: "deletion" },
  ];
  const isShutOut = user && restrictions && !isAdmin && !isAmong(restrictions);
  const forOthers = [
    (flags.lock_branch || isShutOut) && { type: "update" },
    flags.block_creations && isShutOut && { type: "creation" },
    flags.required_linear_history && { type: "required_linear_history" },
    reviews &&
      !isAmong(reviews.bypass_pull_request_allowances) && {
        type: "pull_request",
        parameters: { ...reviews, dismiss_stale_reviews_on_push: reviews.dismiss_stale_reviews },
      },
    checks && {
      type: "required_status_checks",
      parameters: {
        strict_required_status_checks_policy: checks.strict,
        required_status_checks: checks.checks.map((check) => ({
          context: check.context,
          integration_id: check.app_id,
        })),
      },
    },
  ];
  return [...forEveryone, ...(isAdmin && !flags.enforce_admins ? [] : forOthers)].flatMap((rule) => rule || []);
}
