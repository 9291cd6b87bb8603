import { Redis } from "ioredis";
import { createClient } from "redis";

export const LIBRARIES = ["ioredis", "node-redis"] as const;
export type Library = (typeof LIBRARIES)[number];

/** A connected client with its library's default settings, so it queues commands while offline. */
export async function open(library: Library, url: string) {
  if (library === "ioredis") {
    const client = new Redis(url).on("error", () => {});
    await client.ping();
    return { client, close: () => client.disconnect() };
  }
  const client = await createClient({ url })
    .on("error", () => {})
    .connect();
  return { client, close: () => void (client.isOpen && client.destroy()) };
}
