import { checkNames, invalid } from "../../../errors/arguments.js";
import { type RepoSeeds, run, type Seeder } from "../../seeding/seeder.js";
import type { Context } from "../../server/context.js";
import { outboxOf } from "./outbox.js";
import { checkedConfig, type WebhookSettings } from "./state.js";
import type { WebhookSeed } from "./types.js";
/** The parameters that make a webhook like the seed. A receiver gets a URL of its own. */
export function webhookFields(
  seeder: Seeder,
  seed: WebhookSeed,
): [Context, { config: WebhookSettings; events: string[] }] {
  checkNames(seed, ["to", "secret", "events"], "field of a webhook");
  const context = seeder.begin({}, []);
  const { to, secret, events = ["*"] } = seed;
  if (!Array.isArray(events)) throw invalid("events", "a list of events' names", events);
  const url = typeof to === "string" ? to : `https://receiver-${context.world.nextId()}.invalid/`;
  if (typeof to !== "string") outboxOf(context.world).addReceiver(url, to);
  return [context, { config: checkedConfig({ url, secret, content_type: "json" }), events: [...events] }];
}

export const webhookSeeds: RepoSeeds = {
  addWebhook(seeder, seed) {
    const [context, fields] = webhookFields(seeder, seed);
    return run(context, "repos.createWebhook", fields);
  },
};
