export type { WebhookName, WebhookPayload } from "./event-types.js";
export type * from "./generated/models.js";
export type { Delivery, WebhookEvent, WebhookHandler, WebhooksOptions } from "./options.js";
export { type ParseEventOptions, parseEvent } from "./parse.js";
export { type HookRef, type RedeliverOptions, type RedeliverResult, redeliverFailed } from "./redeliver.js";
export { Webhooks } from "./webhooks.js";
