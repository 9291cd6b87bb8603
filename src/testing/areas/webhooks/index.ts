import type { Area } from "../../server/area.js";
import { type Context, on } from "../../server/context.js";
import { emitted, type FakeEvent, isForOwnApp } from "../events.js";
import { webhooks } from "./hooks.js";
import { outboxOf } from "./outbox.js";
import { webhookSeeds } from "./seeds.js";
import { isSubscribed, webhooksOf } from "./state.js";

function deliver(context: Context, event: FakeEvent): void {
  const { world } = context;
  const owner = world.accounts.get(event.owner?.toLowerCase() ?? "");
  const hooks = [event.repo, owner].flatMap((holder) => (holder ? webhooksOf(holder) : []));
  const wanting = isForOwnApp(event) ? [] : hooks.filter((hook) => isSubscribed(hook, event.name));
  if (wanting.length === 0) return;
  const payload = event.payload();
  for (const hook of wanting) outboxOf(world).send(hook, event.name, payload, event.guid);
}

export const webhooksArea: Area = { routes: webhooks, listeners: [on(emitted, deliver)], seeds: webhookSeeds };
