import { inUrl } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { botOf } from "../apps/state.js";
import { appView } from "../apps/views.js";
import { ownerOf, teamsOf } from "../orgs/state.js";
import { teamView } from "../orgs/views.js";
import { type Actors, PROTECTION_FLAGS, type ProtectionRecord, protectionsOf, rulesetsOn } from "./state.js";

function protectionUrl({ place }: Context, branch: string): string {
  return `${place.api}/branches/${inUrl(branch)}/protection`;
}

function actorsView(
  context: Context,
  { users: logins, teams: slugs, apps }: Actors,
  url?: string,
): Record<keyof Actors, object[]> {
  return {
    ...(url && { url, users_url: `${url}/users`, teams_url: `${url}/teams`, apps_url: `${url}/apps` }),
    users: logins.map((login) => context.user(login)),
    teams: teamsOf(ownerOf(context)).flatMap((team) => (slugs.includes(team.slug) ? teamView(context, team) : [])),
    apps: apps.map((slug) => appView(context, botOf({ slug }))),
  };
}

export function protectionView(
  context: Context,
  branch: string,
  { checks, reviews, restrictions, flags }: ProtectionRecord,
): Params {
  const url = protectionUrl(context, branch);
  const { dismissal_restrictions: dismissers, bypass_pull_request_allowances: bypassers } = reviews ?? {};
  const flagView = (name: keyof typeof flags): object => ({
    ...((name === "enforce_admins" || name === "required_signatures") && { url: `${url}/${name}` }),
    enabled: flags[name] ?? false,
  });
  return {
    url,
    required_status_checks: checks && {
      url: `${url}/required_status_checks`,
      contexts_url: `${url}/required_status_checks/contexts`,
      contexts: checks.checks.map((check) => check.context),
      ...checks,
    },
    required_pull_request_reviews: reviews && {
      url: `${url}/required_pull_request_reviews`,
      ...reviews,
      dismissal_restrictions: dismissers && actorsView(context, dismissers, `${url}/dismissal_restrictions`),
      bypass_pull_request_allowances: bypassers && actorsView(context, bypassers),
    },
    restrictions: restrictions && actorsView(context, restrictions, `${url}/restrictions`),
    ...Object.fromEntries(PROTECTION_FLAGS.map((name) => [name, flagView(name)])),
  };
}

/** The `protection` of a branch's model. A branch that only a ruleset guards is protected too. */
export function answerProtection(context: Context, question: { branch: string; protection?: object }): void {
  const protection = protectionsOf(context.repo).get(question.branch);
  if (!protection && rulesetsOn(context, `heads/${question.branch}`).length === 0) return;
  const view = protection && protectionView(context, question.branch, protection);
  const enforcement_level = !protection?.checks ? "off" : protection.flags.enforce_admins ? "everyone" : "non_admins";
  question.protection = {
    enabled: protection !== undefined,
    required_status_checks: {
      enforcement_level,
      contexts: [],
      checks: [],
      ...(view?.required_status_checks as object),
    },
    required_pull_request_reviews: view?.required_pull_request_reviews,
  };
}
