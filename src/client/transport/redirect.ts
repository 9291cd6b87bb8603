import { RedirectError } from "../../errors/index.js";
import { oneLine } from "../../support/text.js";
import { parseUrl } from "../../support/url.js";
import type { HeaderMap } from "../contracts/api-request.js";
import type { Attempt } from "../contracts/attempt.js";
import { type Hosts, isOwnOrigin } from "../contracts/hosts.js";
import { redact } from "../observers/redact.js";
import { describeRequest } from "../observers/reporter.js";

/** One leg of an attempt. */
export interface Hop {
  url: string;
  headers: HeaderMap;
  /** Whether the chain has left GitHub's origins. Credentials do not come back after that. */
  foreign: boolean;
  count: number;
  redirect: "manual" | "follow";
}

type Answer = Pick<Response, "status" | "headers" | "type">;

const MOST_REDIRECTS = 5;
const STATUSES = [301, 302, 303, 307, 308];
/** All that another host is told. A caller's own headers may hold a gateway's key. */
const HARMLESS_HEADERS = ["accept", "user-agent", "range"];

export function isRedirect({ status, type }: Answer): boolean {
  return STATUSES.includes(status) || type === "opaqueredirect";
}

/** The next hop, which keeps the method and the body; or a `RedirectError` if there must be none. */
export function followRedirect({ request, secrets }: Attempt, from: Hop, answer: Answer, hosts: Hosts): Hop {
  const refuse = (why: string): RedirectError => {
    const error = new RedirectError(`${describeRequest(request)} was redirected ${why}.`);
    // A 303 points at the outcome of a write that was carried out.
    error.outcomeUnknown = request.isWrite && answer.status === 303;
    return error;
  };
  const isRead = request.method === "GET" || request.method === "HEAD";
  const count = from.count + 1;
  if (request.redirect === "error") throw refuse('although "redirect" is "error"');
  if (count > MOST_REDIRECTS) throw refuse(`more than ${MOST_REDIRECTS} times`);
  if (answer.type === "opaqueredirect") {
    // A browser hides the target, but itself drops `Authorization` when the origin changes.
    if (isRead) return { ...from, count, redirect: "follow" };
    throw refuse("to a place that the browser hides. If the repository has moved, use its new name");
  }

  const location = answer.headers.get("location");
  const target = location ? parseUrl(location, from.url) : undefined;
  if (!target || !/^https?:$/.test(target.protocol) || target.username || target.password) {
    throw refuse(`(${answer.status}) without a usable Location`);
  }
  const place = oneLine(redact(target.origin + target.pathname, secrets()));
  const foreign = from.foreign || !isOwnOrigin(target, hosts);
  // A request that was made for another host keeps its headers for as long as it stays there.
  const isElsewhere = request.foreign ? target.origin !== new URL(from.url).origin : foreign;
  if (from.url.startsWith("https:") && target.protocol === "http:") throw refuse(`from https to ${place}`);
  if (!isRead && answer.status === 303) throw refuse(`(303) to see ${place}, and a write is never turned into a GET`);
  if (!isRead && isElsewhere) throw refuse(`to ${place}, and a write is never sent to another host`);
  if (typeof request.body === "object") throw refuse(`to ${place}, and an upload cannot follow`);

  const kept = Object.entries(from.headers).filter(([name]) => !isElsewhere || HARMLESS_HEADERS.includes(name));
  return { url: target.href, headers: Object.fromEntries(kept), foreign, count, redirect: "manual" };
}
