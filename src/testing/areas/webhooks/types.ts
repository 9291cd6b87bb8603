/** What takes deliveries in the test's own process: a `Webhooks`, or any function like `fetch`. */
export type WebhookReceiver =
  { fetch(request: Request): Response | Promise<Response> } | ((request: Request) => Response | Promise<Response>);

export interface WebhookSeed {
  /** A receiver, or a URL on loopback. */
  to: WebhookReceiver | string;
  /** Without one, deliveries are not signed. */
  secret?: string | undefined;
  /** Default: every event. */
  events?: readonly string[] | undefined;
}

/** One attempt to deliver an event. */
export interface FakeDelivery {
  /** The `X-GitHub-Delivery` header, which a redelivery keeps. */
  guid: string;
  event: string;
  action: string | null;
  url: string;
  payload: Record<string, unknown>;
  redelivery: boolean;
  /** The receiver's answer. It is 502 if there was none, and 504 after ten seconds. */
  status_code: number;
  /** `OK`, or what went wrong. */
  status: string;
}
