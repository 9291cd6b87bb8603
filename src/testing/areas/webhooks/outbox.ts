// Signs and sends deliveries. As on GitHub, a request's reply does not wait for them, and they do not wait for each other.

import { bytesToHex } from "@noble/hashes/utils";
import { invalid } from "../../../errors/arguments.js";
import { utf8 } from "../../../support/bytes.js";
import { toJson } from "../../server/encode.js";
import { slot } from "../../state/slot.js";
import { stamp, type World } from "../../state/world.js";
import type { DeliveryRecord, Message, WebhookRecord } from "./state.js";
import type { FakeDelivery, WebhookReceiver } from "./types.js";

const TIMEOUT = 10_000;
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;
/** Taken at once, since a test may put the fake in the place of the global one. */
const networkFetch = globalThis.fetch;

type Outcome = Pick<DeliveryRecord, "status" | "status_code" | "response">;

const failure = (status_code: number, status: string): Outcome => ({
  status_code,
  status,
  response: { headers: {}, payload: "" },
});

async function signature(hash: "SHA-1" | "SHA-256", secret: string, body: string): Promise<string> {
  const key = await crypto.subtle.importKey("raw", utf8(secret), { name: "HMAC", hash }, false, ["sign"]);
  return bytesToHex(new Uint8Array(await crypto.subtle.sign("HMAC", key, utf8(body))));
}

async function requestFor(
  { id, target, config }: WebhookRecord,
  { guid, event, json }: Message,
): Promise<{ headers: Record<string, string>; body: string }> {
  const { content_type, secret } = config;
  const body = content_type === "json" ? json : String(new URLSearchParams({ payload: json }));
  const headers = {
    Accept: "*/*",
    "Content-Type": content_type === "json" ? "application/json" : "application/x-www-form-urlencoded",
    "User-Agent": "GitHub-Hookshot/fake",
    "X-GitHub-Delivery": guid,
    "X-GitHub-Event": event,
    "X-GitHub-Hook-ID": String(id),
    "X-GitHub-Hook-Installation-Target-ID": String(target.id),
    "X-GitHub-Hook-Installation-Target-Type": target.type,
    ...(secret && {
      "X-Hub-Signature": `sha1=${await signature("SHA-1", secret, body)}`,
      "X-Hub-Signature-256": `sha256=${await signature("SHA-256", secret, body)}`,
    }),
  };
  return { headers, body };
}

class Outbox {
  readonly #world: World;
  readonly #receivers = new Map<string, WebhookReceiver>();
  readonly #pending = new Set<Promise<void>>();
  /** In the order in which they began. */
  #unreported: Promise<DeliveryRecord>[] = [];
  /** Deliveries are signed one at a time, so that deliveries begin in the order of their events. */
  #signed: Promise<unknown> = Promise.resolve();

  constructor(world: World) {
    this.#world = world;
  }

  addReceiver(url: string, receiver: WebhookReceiver): void {
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) throw invalid("url", "an http or https URL", url);
    if (typeof receiver !== "function" && typeof receiver?.fetch !== "function") {
      throw invalid("receiver", "a Webhooks, or a function that takes a Request", receiver);
    }
    this.#receivers.set(new URL(url).href, receiver);
  }

  send(hook: WebhookRecord, event: string, payload: object, guid: string = crypto.randomUUID()): void {
    this.#start(hook, { guid, event, json: toJson(payload) }, false);
  }

  resend(hook: WebhookRecord, { message }: DeliveryRecord): void {
    this.#start(hook, message, true);
  }

  /** Waits for every delivery, those that receivers cause too, and gives the ones that no earlier call gave. */
  async drain(): Promise<FakeDelivery[]> {
    while (this.#pending.size > 0) await Promise.all(this.#pending);
    const records = await Promise.all(this.#unreported.splice(0));
    return records.map(({ message: { guid, event, json }, url, redelivery, status, status_code }) => {
      const payload = JSON.parse(json);
      return { guid, event, action: payload.action ?? null, url, payload, redelivery, status, status_code };
    });
  }

  #start(hook: WebhookRecord, message: Message, redelivery: boolean): void {
    const attempt = this.#attempt({ ...hook }, message, redelivery);
    const ended: Promise<void> = attempt.then(() => void this.#pending.delete(ended));
    this.#pending.add(ended);
    this.#unreported.push(attempt);
  }

  async #attempt(hook: WebhookRecord, message: Message, redelivery: boolean): Promise<DeliveryRecord> {
    const { url } = hook.config;
    const signed = this.#signed.then(() => requestFor(hook, message));
    this.#signed = signed;
    const { headers, body } = await signed;
    const start = Date.now();
    const signal = AbortSignal.timeout(TIMEOUT);
    const outcome = await Promise.race([
      this.#post(url, { method: "POST", headers, body, redirect: "manual", signal }),
      new Promise<Outcome>((resolve) => signal.addEventListener("abort", () => resolve(failure(504, "timed out")))),
    ]);
    const times = { delivered_at: stamp(), duration: (Date.now() - start) / 1000 };
    const record = {
      id: this.#world.nextId(),
      message,
      url,
      redelivery,
      requestHeaders: headers,
      ...times,
      ...outcome,
    };
    hook.deliveries.unshift(record);
    return record;
  }

  async #post(url: string, init: RequestInit): Promise<Outcome> {
    const { href, hostname } = new URL(url);
    const receiver = this.#receivers.get(href) ?? (LOOPBACK.test(hostname) ? networkFetch : undefined);
    // The code under test may well register a real service's URL, which must not get a test's events.
    if (!receiver) return failure(502, "The fake delivers only to loopback, and to what fake.addReceiver was given.");
    try {
      const request = new Request(url, init);
      const response = await (typeof receiver === "function" ? receiver(request) : receiver.fetch(request));
      return {
        status_code: response.status,
        status: response.ok ? "OK" : `Invalid HTTP Response: ${response.status}`,
        response: { headers: Object.fromEntries(response.headers), payload: await response.text() },
      };
    } catch (error) {
      return failure(502, `failed to connect to host: ${error}`);
    }
  }
}

export const outboxOf = slot<World, Outbox>((world) => new Outbox(world));
