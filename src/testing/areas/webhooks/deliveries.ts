// The routes that the webhooks of repositories, organizations and apps have in common.

import { type Context, type Route, route } from "../../server/context.js";
import { pagingOf } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { checkChoice, found, ok, Refusal, type Reply } from "../../server/reply.js";
import { outboxOf } from "./outbox.js";
import { checkedConfig, type DeliveryRecord, type WebhookRecord } from "./state.js";

const REDELIVERY_PERIOD = 3 * 86_400_000;

/** GitHub never shows a secret again. */
export function configView({ config }: WebhookRecord): object {
  return { ...config, secret: config.secret && "********" };
}

function deliverySummary({
  id,
  message,
  delivered_at,
  redelivery,
  duration,
  status,
  status_code,
}: DeliveryRecord): object {
  const { action = null, installation, repository } = JSON.parse(message.json);
  return {
    id,
    guid: message.guid,
    delivered_at,
    redelivery,
    duration,
    status,
    status_code,
    event: message.event,
    action,
    installation_id: installation?.id ?? null,
    repository_id: repository?.id ?? null,
    throttled_at: null,
    // Only a single delivery shows where it went.
    url: "",
  };
}

export const hasSucceeded = ({ status_code }: DeliveryRecord): boolean => status_code >= 200 && status_code < 300;

function listDeliveries(context: Context, { deliveries }: WebhookRecord, { cursor, status }: Params): Reply {
  checkChoice("status", status, ["success", "failure"]);
  const below = cursor ? Number(/^v1_(\d+)$/.exec(String(cursor))?.[1]) : Infinity;
  if (Number.isNaN(below)) throw new Refusal(400, "Invalid cursor");
  const rest = deliveries.filter((one) => one.id < below && (!status || hasSucceeded(one) === (status === "success")));
  const page = rest.slice(0, pagingOf(context).size);
  const next = new URL(context.url);
  next.searchParams.set("cursor", `v1_${page.at(-1)?.id}`);
  return ok(page.map(deliverySummary), rest.length > page.length ? { link: `<${next}>; rel="next"` } : {});
}

export function webhookRoutes(
  hookAt: (context: Context, params: Params) => WebhookRecord,
): Record<"getConfig" | "updateConfig" | "listDeliveries" | "getDelivery" | "redeliver", Route> {
  const deliveryAt = ({ deliveries }: WebhookRecord, { delivery_id }: Params): DeliveryRecord =>
    found(deliveries.find(({ id }) => String(id) === String(delivery_id)));
  return {
    getConfig: route<Params>([], (context, params) => ok(configView(hookAt(context, params)))),

    updateConfig: route<Params>(["url", "content_type", "secret", "insecure_ssl"], (context, params) => {
      const hook = hookAt(context, params);
      Object.assign(hook, { config: checkedConfig({ ...hook.config, ...params }), updated_at: context.now });
      return ok(configView(hook));
    }),

    listDeliveries: route<Params>(["cursor", "status"], (context, params) =>
      listDeliveries(context, hookAt(context, params), params),
    ),

    getDelivery: route<Params>([], (context, params) => {
      const delivery = deliveryAt(hookAt(context, params), params);
      const { url, requestHeaders: headers, message, response } = delivery;
      return ok({
        ...deliverySummary(delivery),
        url,
        request: { headers, payload: JSON.parse(message.json) },
        response,
      });
    }),

    redeliver: route<Params>([], (context, params) => {
      const hook = hookAt(context, params);
      const delivery = deliveryAt(hook, params);
      if (Date.parse(context.now) - Date.parse(delivery.delivered_at) > REDELIVERY_PERIOD) {
        throw new Refusal(422, "A delivery that is more than 3 days old cannot be redelivered.");
      }
      outboxOf(context.world).resend(hook, delivery);
      return { status: 202, json: {} };
    }),
  };
}
