// Downloads, which GitHub answers with a redirect to a short-lived address on another host.

import { slot } from "../state/slot.js";
import type { World } from "../state/world.js";
import type { Context } from "./context.js";
import { type Reply, raw } from "./reply.js";

export interface StoredFile {
  name: string;
  type: string;
  bytes: Uint8Array;
}

const PREFIX = "/_storage/";
const LIFETIME = 60_000;

const linksOf = slot<World, Map<string, StoredFile & { expires: number }>>(() => new Map());

export function redirectToStorage({ world, hosts }: Context, file: StoredFile, lifetime = LIFETIME): Reply {
  const links = linksOf(world);
  for (const [path, { expires }] of links) if (expires <= Date.now()) links.delete(path);
  // A fake that listens on a port has no other host.
  const origin = hosts.api === "https://api.github.com" ? "https://objects.githubusercontent.com" : hosts.web;
  const url = new URL(`${origin}${PREFIX}${world.nextId()}/${encodeURIComponent(file.name)}`);
  links.set(url.pathname, { ...file, expires: Date.now() + lifetime });
  return { status: 302, headers: { location: url.href } };
}

export function isStorage(path: string): boolean {
  return path.startsWith(PREFIX);
}

export function fromStorage(world: World, path: string): Reply {
  const file = linksOf(world).get(path);
  if (!file || file.expires <= Date.now()) return { ...raw("The link has expired.", "text/plain"), status: 403 };
  const disposition = `attachment; filename=${encodeURIComponent(file.name)}`;
  return {
    status: 200,
    content: file.bytes,
    headers: { "content-type": file.type, "content-disposition": disposition },
  };
}
