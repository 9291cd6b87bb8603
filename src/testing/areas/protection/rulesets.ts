import type { ReposGetBranchRulesParams } from "../../../index.js";
import { isRecord } from "../../../support/values.js";
import { identity } from "../../models/place.js";
import { checkChoices } from "../../server/choices.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { found, invalidRequest, ok, validationFailed } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import { RepoState } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { orgAt } from "../orgs/state.js";
import { bypassMode } from "./binding-rules.js";
import { type RulesetRecord, rulesetsFor, rulesetsOf, rulesetsOn } from "./state.js";

function sourceView({ source }: RulesetRecord): { source_type: string; source: string } {
  return source instanceof RepoState
    ? { source_type: "Repository", source: source.fullName }
    : { source_type: "Organization", source: source.login };
}

/** A list leaves out a ruleset's conditions, rules and actors. */
function listedView({ hosts }: Context, ruleset: RulesetRecord): object {
  const { id, name, target, enforcement, created_at, updated_at } = ruleset;
  const origin = sourceView(ruleset);
  const isRepo = ruleset.source instanceof RepoState;
  const self = `${hosts.api}/${isRepo ? "repos" : "orgs"}/${origin.source}/rulesets/${id}`;
  const html = `${hosts.web}/${isRepo ? origin.source : `organizations/${origin.source}/settings`}/rules/${id}`;
  return {
    ...identity("RRS", id),
    name,
    target,
    ...origin,
    enforcement,
    created_at,
    updated_at,
    _links: { self: { href: self }, html: { href: html } },
  };
}

function rulesetView(context: Context, ruleset: RulesetRecord): object {
  const { bypass_actors, conditions, rules } = ruleset;
  const mode = context.target && (bypassMode(context, ruleset) ?? "never");
  const current_user_can_bypass = mode === "pull_request" ? "pull_requests_only" : mode;
  return { ...listedView(context, ruleset), bypass_actors, conditions, rules, current_user_can_bypass };
}

const sourceAt = (context: Context, { org }: Params): RepoState | Account => (org ? orgAt(context, org) : context.repo);

const isListOf = (value: unknown, test: (item: unknown) => boolean): boolean =>
  value === undefined || (Array.isArray(value) && value.every(test));

function checkRuleset(ruleset: RulesetRecord): void {
  const { source, conditions, rules } = ruleset;
  const { ref_name, repository_name, repository_id, repository_property } = conditions ?? {};
  checkChoices(source instanceof RepoState ? "repos.createRepoRuleset" : "repos.createOrgRuleset", ruleset);
  const lists = [ref_name, repository_name].flatMap((patterns) => [patterns?.include, patterns?.exclude]);
  if (!lists.every((patterns) => isListOf(patterns, (pattern) => typeof pattern === "string"))) {
    throw invalidRequest('"include" and "exclude" must be lists of strings.');
  }
  const loose = [...(ref_name?.include ?? []), ...(ref_name?.exclude ?? [])].filter(
    (pattern) => !/^(refs\/|~(ALL|DEFAULT_BRANCH)$)/.test(pattern),
  );
  if (loose.length > 0)
    throw validationFailed("Ruleset", "conditions", "invalid", `Invalid target patterns: ${loose.join(", ")}`);
  if (!(source instanceof RepoState || repository_name || repository_id || repository_property)) {
    throw validationFailed(
      "Ruleset",
      "conditions",
      "missing_field",
      "An organization's ruleset must select repositories",
    );
  }
  if (!rules.every(({ type, parameters }) => type && isListOf(parameters?.required_status_checks, isRecord))) {
    throw invalidRequest("A rule needs a type, and parameters that fit it.");
  }
  ruleset.bypass_actors = ruleset.bypass_actors.map((actor) => ({ actor_id: null, bypass_mode: "always", ...actor }));
}

const stored = new Stored<RulesetRecord>({
  resource: "Ruleset",
  items: (context, params) => rulesetsOf(sourceAt(context, params)),
  key: ["ruleset_id", "id"],
  fields: ["name", "target", "enforcement", "bypass_actors", "conditions", "rules"],
  unique: "name",
  make: (context, params) => ({
    ...context.made(),
    source: sourceAt(context, params),
    name: "",
    target: "branch",
    enforcement: "disabled",
    bypass_actors: [],
    conditions: null,
    rules: [],
  }),
  check: (_, ruleset) => checkRuleset(ruleset),
  view: rulesetView,
});

function shownRulesets(context: Context, params: Params): RulesetRecord[] {
  const all =
    params.org || params.includes_parents === false ? rulesetsOf(sourceAt(context, params)) : rulesetsFor(context);
  return all.filter(({ target }) => !params.targets || String(params.targets).split(",").includes(target));
}

const list = route<Params>(["includes_parents", "targets"], (context, params) =>
  paged(context, shownRulesets(context, params), (ruleset) => listedView(context, ruleset)),
);

export const rulesets: Routes = {
  "repos.getRepoRulesets": list,
  "repos.getOrgRulesets": list,
  "repos.getRepoRuleset": route<Params>(["includes_parents"], (context, params) =>
    ok(rulesetView(context, found(shownRulesets(context, params).find(({ id }) => id === params.ruleset_id)))),
  ),
  "repos.getOrgRuleset": stored.get(),
  "repos.createRepoRuleset": stored.create(),
  "repos.createOrgRuleset": stored.create(),
  "repos.updateRepoRuleset": stored.update(),
  "repos.updateOrgRuleset": stored.update(),
  "repos.deleteRepoRuleset": stored.delete(),
  "repos.deleteOrgRuleset": stored.delete(),

  "repos.getBranchRules": route<ReposGetBranchRulesParams>([], (context, { branch }) => {
    const all = rulesetsOn(context, `heads/${branch}`).flatMap((ruleset) => {
      const { source_type: ruleset_source_type, source: ruleset_source } = sourceView(ruleset);
      return ruleset.rules.map((rule) => ({ ...rule, ruleset_source_type, ruleset_source, ruleset_id: ruleset.id }));
    });
    return paged(context, all, (rule) => rule);
  }),
};
