import type { Fetch } from "../client/contracts/options.js";
import type { FetchOverrides } from "../client/fetch/send.js";
import { ClientError, GitHubError, RateLimitError } from "../errors/index.js";
import type { Client } from "../sdk.js";
import { withNodeStreams } from "./node-streams.js";
import type { Endpoint, RequestSettings } from "./octokit.js";

export const VERSION_HEADER = "x-github-api-version";

/** The plugin's `fetch` for one call. It records that call, and the user's `fetch` that it wraps. */
interface CallFetch extends Fetch {
  endpoint?: Endpoint;
  beneath?: Fetch | undefined;
}

/**
 * Makes one call of Octokit's go through `client`. Octokit's retry and throttling plugins may run before
 * or after this one, and either may send the call again, so its `fetch` remembers how the last try ended.
 * Octokit names no API version, so the client's is sent only if the program chose it, as `namesVersion` says.
 */
export function sendThrough(client: Client, endpoint: Endpoint, namesVersion: boolean): void {
  const present: CallFetch | undefined = endpoint.request?.fetch;
  if (present?.endpoint === endpoint) return;
  // An error's `request` holds our `fetch`, and programs pass it to Octokit again as a new call.
  const beneath = present?.endpoint ? present.beneath : present;
  // A copy, since the object may be the one that all of this Octokit's calls share.
  const settings: RequestSettings = { ...endpoint.request };
  let wasLimited = false;
  /** The write that GitHub may have applied. */
  let applied: { url: string; body: unknown } | undefined;

  const fetch: CallFetch = async (url, init) => {
    if (applied?.url === url && applied.body === init.body) {
      const error = new GitHubError(`${init.method} was not sent again, since GitHub may have applied it.`);
      throw Object.assign(error, { outcomeUnknown: true });
    }
    const overrides: FetchOverrides = {
      route: /^\/[^?]*\{/.test(endpoint.url) ? endpoint.url.replace(/\{\?.*|\?.*/, "") : undefined,
      fetch: withNodeStreams(beneath),
      // Octokit has signed the request already, or has chosen not to.
      unsigned: true,
      ...(settings.parseSuccessResponseBody === false && { read: "stream" }),
      // The throttling plugin has waited for this limit, and decides again if it is still there.
      ...(wasLimited && { retry: false }),
    };
    const markApplied = (): void => {
      if (init.method === "POST" || init.method === "PATCH") applied = { url, body: init.body };
    };
    const headers = { ...(!namesVersion && { [VERSION_HEADER]: undefined }), ...init.headers } as HeadersInit;
    try {
      const { response, error, isWrite } = await client.fetchThrough(url, { ...init, headers }, overrides);
      wasLimited = error instanceof RateLimitError;
      const wasRefused = error instanceof ClientError && !error.outcomeUnknown;
      // A program may ask for retries of its own, as when it waits for a 404 to end. All others are ours to make.
      if (wasRefused && !wasLimited) settings.retries ??= 0;
      else if (isWrite || error) settings.retries = 0;
      if (isWrite && !wasRefused) markApplied();
      return response;
    } catch (error) {
      settings.retries = 0;
      if (error instanceof GitHubError && error.outcomeUnknown) markApplied();
      throw error;
    }
  };
  // Not enumerable, since Octokit's errors hold this `fetch`, and `endpoint` may hold a credential.
  settings.fetch = Object.defineProperties(fetch, { endpoint: { value: endpoint }, beneath: { value: beneath } });
  endpoint.request = settings;
}
