// The apps that must approve a job before it may use an environment.

import { identity } from "../../models/place.js";
import { type Context, type Routes, route } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { created, found, invalidRequest, NO_CONTENT, ok } from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import { covers, installationsOf } from "../apps/state.js";
import { type EnvironmentRecord, environmentAt } from "./state.js";

type CustomRule = EnvironmentRecord["customRules"][number];

const MOST_RULES = 6;

function rulesIn(context: Context, { environment_name }: Params): CustomRule[] {
  return environmentAt(context, environment_name).customRules;
}

function ruleAt(context: Context, params: Params): CustomRule {
  return found(rulesIn(context, params).find(({ id }) => id === params.protection_rule_id));
}

function ruleView({ hosts }: Context, { id, app }: CustomRule): object {
  const integration_url = `${hosts.api}/apps/${app.slug}`;
  return { ...identity("GA", id), enabled: true, app: { ...identity("A", app.id), slug: app.slug, integration_url } };
}

export const customRules: Routes = {
  "repos.getAllDeploymentProtectionRules": route<Params>([], (context, params) => {
    const rules = rulesIn(context, params).map((rule) => ruleView(context, rule));
    return ok({ total_count: rules.length, custom_deployment_protection_rules: rules });
  }),

  "repos.getCustomDeploymentProtectionRule": route<Params>([], (context, params) =>
    ok(ruleView(context, ruleAt(context, params))),
  ),

  "repos.createDeploymentProtectionRule": route<Params>(["integration_id"], (context, params) => {
    const rules = rulesIn(context, params);
    const { app } = found(
      installationsOf(context.world).find((one) => one.app.id === params.integration_id && covers(one, context.repo)),
    );
    if (rules.some((rule) => rule.app === app)) throw invalidRequest("The app has a rule on this environment already.");
    if (rules.length >= MOST_RULES) throw invalidRequest(`No more than ${MOST_RULES} custom rules are allowed.`);
    const rule = { id: context.world.nextId(), app };
    rules.push(rule);
    return created(ruleView(context, rule));
  }),

  "repos.disableDeploymentProtectionRule": route<Params>([], (context, params) => {
    remove(rulesIn(context, params), ruleAt(context, params));
    return NO_CONTENT;
  }),
};
