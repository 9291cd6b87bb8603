import type { PayloadsByAction, PayloadsByEvent } from "./generated/payloads.js";

/** The action of a `repository_dispatch` is whatever its sender chose. */
type Payloads = PayloadsByEvent &
  PayloadsByAction &
  Record<`repository_dispatch.${string}`, PayloadsByEvent["repository_dispatch"]>;

/** An event, such as `issues`, or one action of an event, such as `issues.opened`. */
export type WebhookName = keyof Payloads;

/** The payload of an event or of one action. An event's payload narrows by its `action`. */
export type WebhookPayload<Name extends WebhookName> = Payloads[Name];

/** An event's name and its payload. It narrows by `name`. */
export type NamedEvent<Name extends WebhookName = keyof PayloadsByEvent> = Name extends unknown
  ? { name: Name extends `${infer Event}.${string}` ? Event : Name; payload: Payloads[Name] }
  : never;
