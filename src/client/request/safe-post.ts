import type { Hosts } from "../contracts/hosts.js";
import { withoutQuery } from "../observers/redact.js";
import { SAFE_POSTS } from "./generated/safe-posts.js";

/** Whether a request that names no operation is one of the POSTs that change nothing, and so counts as a read. */
export function isSafePost(method: string, url: string, { api }: Hosts): boolean {
  if (method !== "POST" || !url.startsWith(`${api}/`)) return false;
  const segments = withoutQuery(url.slice(api.length))
    .replace(/^\/repositories\//, "/repos/owner/")
    .split("/");
  return SAFE_POSTS.some((path) => {
    const parts = path.split("/");
    return parts.length === segments.length && parts.every((part, at) => part[0] === "{" || part === segments[at]);
  });
}
