import type { Context } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { checkChoice, checkTexts, validationFailed } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import type { Account } from "../../state/world.js";
import type { FakeDelivery } from "./types.js";
export interface WebhookSettings {
  url: string;
  content_type: "json" | "form";
  insecure_ssl: string;
  secret?: string | undefined;
}

export interface WebhookRecord {
  id: number;
  /** Whose it is, as the headers of a delivery say. */
  target: { type: "repository" | "organization" | "integration"; id: number };
  active: boolean;
  /** `*` stands for all. */
  events: string[];
  config: WebhookSettings;
  /** The attempts that have ended, newest first. */
  deliveries: DeliveryRecord[];
  created_at: string;
  updated_at: string;
}

/** An event as it is sent, and sent again. */
export interface Message {
  guid: string;
  event: string;
  json: string;
}

export interface DeliveryRecord extends Pick<FakeDelivery, "url" | "redelivery" | "status" | "status_code"> {
  id: number;
  message: Message;
  delivered_at: string;
  /** In seconds. */
  duration: number;
  requestHeaders: Record<string, string>;
  response: { headers: Record<string, string>; payload: string };
}

export const webhooksOf = slot<RepoState | Account, WebhookRecord[]>(() => []);

export function newWebhook({ world, now }: Context, target: WebhookRecord["target"]): WebhookRecord {
  const config = { url: "", content_type: "form", insecure_ssl: "0" } as const;
  return {
    id: world.nextId(),
    target,
    active: true,
    events: ["push"],
    config,
    deliveries: [],
    created_at: now,
    updated_at: now,
  };
}

export function isSubscribed({ active, events }: WebhookRecord, name: string): boolean {
  return active && (events.includes(name) || events.includes("*"));
}

export function checkedConfig(given: Params): WebhookSettings {
  const { url, content_type = "form", insecure_ssl = "0", secret } = given;
  checkTexts(given, ["url", "secret"]);
  checkChoice("content_type", content_type, ["json", "form"]);
  if (!url) throw validationFailed("Hook", "url", "custom", "Config must contain a URL");
  if (!/^https?:\/\//i.test(String(url)) || !URL.canParse(String(url))) {
    throw validationFailed("Hook", "url", "custom", "url must be a valid http(s) URL");
  }
  return { url, content_type, insecure_ssl: String(insecure_ssl), secret: secret || undefined } as WebhookSettings;
}
