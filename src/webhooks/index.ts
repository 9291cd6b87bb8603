export type { NamedEvent, WebhookName, WebhookPayload } from "./event-types.js";
export type * from "./generated/models.js";
export type * from "./generated/payloads.js";
export type { NodeRequest, NodeResponse } from "./node-adapter.js";
export type { Delivery, WebhookEvent, WebhookHandler, WebhooksOptions } from "./options.js";
export { type ParseEventOptions, parseEvent } from "./parse.js";
export { type HookRef, type RedeliverOptions, type RedeliverResult, redeliverFailed } from "./redeliver.js";
export { Webhooks } from "./webhooks.js";
