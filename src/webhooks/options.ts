import type { ClientOptions } from "../client/contracts/options.js";
import type { CacheStore } from "../client/contracts/stores.js";
import type { Client } from "../sdk.js";
import type { NamedEvent, WebhookName, WebhookPayload } from "./event-types.js";
import type { PayloadsByEvent } from "./generated/payloads.js";
import type { ParseEventOptions } from "./parse.js";

/** The options of `Webhooks`. Those of a `Client` are for the `github` that handlers get. */
export interface WebhooksOptions extends ClientOptions, ParseEventOptions {
  /** The webhook's secret, or both the old and the new while it is being changed. An empty or missing one is refused. */
  secret: string | readonly string[] | undefined;
  /** Where the ids of handled deliveries are shared with other processes, such as a Keyv. Default: memory alone. */
  store?: CacheStore | undefined;
  /** Called when a delivery fails, also after it was answered with 202. Default: `console.error`. */
  onError?: ((error: unknown, delivery: { id: string | undefined; name: string }) => unknown) | undefined;
}

/** One delivery, as a queue would hold it. */
export interface Delivery {
  /** The `X-GitHub-Delivery` header. Without it, nothing keeps the delivery from being handled twice. */
  id?: string | undefined;
  /** The `X-GitHub-Hook-ID` header. The hooks that get one event share its `id`, and each is handled once. */
  hookId?: number | undefined;
  /** The `X-GitHub-Event` header. */
  name: string;
  payload: unknown;
}

/** What a handler gets. It narrows by `name`, and its payload by `action`. */
export type WebhookEvent<Name extends WebhookName = keyof PayloadsByEvent> = Name extends unknown
  ? NamedEvent<Name> & {
      /** The delivery's id, which a redelivery keeps. It is empty if `receive` was given none. */
      id: string;
      /** The webhook that it came by, where the delivery says. */
      hookId?: number | undefined;
      /** `"owner/name"`, if the event is in a repository. */
      repo: WebhookPayload<Name> extends { repository: object } ? string : string | undefined;
      /** A client for the event's installation, or else one with the `auth` as it was given. */
      github: Client;
    }
  : never;

export type WebhookHandler<Name extends WebhookName = keyof PayloadsByEvent> = (event: WebhookEvent<Name>) => unknown;
