// The webhooks of repositories and organizations.

import type { ReposCreateWebhookParams, ReposUpdateWebhookParams } from "../../../index.js";
import { idOf } from "../../models/place.js";
import { inResource } from "../../server/area.js";
import { type Context, type Routes, route } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { checkChoice, created, found, NO_CONTENT, ok, validationFailed } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import type { RepoState } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { organizationSummary, payloadOf } from "../events.js";
import { pushPayload } from "../git/push-events.js";
import { orgAt } from "../orgs/state.js";
import { configView, hasSucceeded, webhookRoutes } from "./deliveries.js";
import { outboxOf } from "./outbox.js";
import { checkedConfig, isSubscribed, newWebhook, type WebhookRecord, webhooksOf } from "./state.js";

const MOST_HOOKS = 20;

function hookView(context: Context, hook: WebhookRecord, { org }: Params): object {
  const {
    id,
    active,
    events,
    created_at,
    updated_at,
    deliveries: [last],
  } = hook;
  const url = `${org ? organizationSummary(context, orgAt(context, org).login).url : context.place.api}/hooks/${id}`;
  const view = { id, name: "web", active, events, config: configView(hook), created_at, updated_at, url };
  const links = { ping_url: `${url}/pings`, deliveries_url: `${url}/deliveries` };
  if (org) return { type: "Organization", ...view, ...links };
  const last_response = last
    ? { code: last.status_code, status: hasSucceeded(last) ? "active" : "misconfigured", message: last.status }
    : { code: null, status: "unused", message: null };
  return { type: "Repository", ...view, ...links, test_url: `${url}/test`, last_response };
}

function holderOf(context: Context, { org }: Params): RepoState | Account {
  return org ? orgAt(context, org) : context.repo;
}

const stored = new Stored<WebhookRecord>({
  resource: "Hook",
  items: (context, params) => webhooksOf(holderOf(context, params)),
  key: ["hook_id", "id"],
  fields: ["config", "events", "active"],
  make: (context, { org }) =>
    newWebhook(
      context,
      org ? { type: "organization", id: idOf(String(org)) } : { type: "repository", id: context.repo.settings.id },
    ),
  check(_, hook) {
    hook.config = checkedConfig({ ...hook.config });
    hook.events = [...new Set(hook.events)];
  },
  view: hookView,
});

const hookAt = (context: Context, params: Params): WebhookRecord => found(stored.find(context, params));

function ping(context: Context, hook: WebhookRecord, params: Params): void {
  const fields = { zen: "Keep it simple.", hook_id: hook.id, hook: hookView(context, hook, params) };
  outboxOf(context.world).send(hook, "ping", payloadOf(context, undefined, fields, params.org as string | undefined));
}

const create = route<Params>(["name", "config", "events", "active"], (context, params) => {
  const { name, config, events = ["push"] } = params as Partial<ReposCreateWebhookParams>;
  checkChoice("name", name, ["web"]);
  const others = webhooksOf(holderOf(context, params));
  if (
    others.some((other) => other.config.url === config?.url && events.some((event) => other.events.includes(event)))
  ) {
    throw validationFailed(
      "Hook",
      undefined,
      "custom",
      `Hook already exists on this ${params.org ? "organization" : "repository"}`,
    );
  }
  if (events.some((event) => others.filter((other) => other.events.includes(event)).length >= MOST_HOOKS)) {
    throw validationFailed("Hook", undefined, "custom", `An event cannot have more than ${MOST_HOOKS} hooks`);
  }
  const hook = stored.save(context, params);
  if (hook.active && !context.isSeed) ping(context, hook, params);
  return created(hookView(context, hook, params));
});

/** A new `config` replaces the old one whole, so a secret that is not given again is removed. */
const update = route<Params>(
  ["name", "config", "events", "add_events", "remove_events", "active"],
  (context, params) => {
    const hook = hookAt(context, params);
    const { events = hook.events, add_events = [], remove_events = [] } = params as Partial<ReposUpdateWebhookParams>;
    checkChoice("name", params.name, ["web"]);
    const kept = [...events, ...add_events].filter((event) => !remove_events.includes(event));
    return ok(hookView(context, stored.save(context, { ...params, events: kept }, hook), params));
  },
);

const pinging = route<Params>([], (context, params) => {
  ping(context, hookAt(context, params), params);
  return NO_CONTENT;
});

const shared = webhookRoutes(hookAt);

const common: Routes = {
  listWebhooks: stored.list(),
  getWebhook: stored.get(),
  createWebhook: create,
  updateWebhook: update,
  deleteWebhook: stored.delete(),
  pingWebhook: pinging,
  listWebhookDeliveries: shared.listDeliveries,
  getWebhookDelivery: shared.getDelivery,
  redeliverWebhookDelivery: shared.redeliver,
};

export const webhooks: Routes = {
  ...inResource("repos", common),
  ...inResource("orgs", common),
  "repos.getWebhookConfigForRepo": shared.getConfig,
  "orgs.getWebhookConfigForOrg": shared.getConfig,
  "repos.updateWebhookConfigForRepo": shared.updateConfig,
  "orgs.updateWebhookConfigForOrg": shared.updateConfig,

  "repos.testPushWebhook": route<Params>([], (context, params) => {
    const { repo } = context;
    const hook = hookAt(context, params);
    const after = repo.branch();
    if (!after || !isSubscribed(hook, "push")) return NO_CONTENT;
    const move = { ref: `heads/${repo.settings.default_branch}`, before: after.parents[0], after, isForced: false };
    outboxOf(context.world).send(hook, "push", payloadOf(context, undefined, pushPayload(context, move)));
    return NO_CONTENT;
  }),
};
