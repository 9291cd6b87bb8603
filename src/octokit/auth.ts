import type { ApiRequest } from "../client/contracts/api-request.js";
import type { Authenticator } from "../client/contracts/credential.js";
import { withoutQuery } from "../client/observers/redact.js";
import type { HttpError } from "../errors/index.js";
import { ignore } from "../support/wait.js";
import type { Endpoint, Octokit } from "./octokit.js";

/** Signs each request as `octokit` would, and lets its strategy mend a 401 as it does for Octokit's own calls. */
export function octokitAuth(octokit: Octokit, identify: Authenticator["identify"]): Authenticator {
  const mended = new WeakMap<ApiRequest, string>();
  return {
    type: "octokit",
    identify,
    async authorize(request) {
      const authorization = mended.get(request) ?? (await askStrategy(octokit, request));
      return authorization === undefined ? undefined : { ...(await identify?.(authorization)), authorization };
    },
    async recover({ request, error }) {
      // A strategy that cannot recover rethrows the 401. One that can does its own waiting, so no delay is added.
      const authorization = await askStrategy(octokit, request, error).catch(ignore);
      if (!authorization) return undefined;
      mended.set(request, authorization);
      return 0;
    },
  };
}

/**
 * Has the strategy send the request to a stand-in, which keeps the header. So every strategy works, and an app's
 * chooses between its JWT and a token as it always does. A `refusal` is the stand-in's answer to the first try.
 */
async function askStrategy(
  { request, auth }: Octokit,
  { operation, method, url, listUrl = url }: ApiRequest,
  refusal?: HttpError,
): Promise<string | undefined> {
  // The template, since a strategy would take the file `docs/installation` for the route `…/installation`.
  const template = withoutQuery(operation.route.slice(method.length + 1)) || "/graphql";
  const unsigned = request.endpoint.merge(`${method} ${template}`, pathParameters(template, listUrl));
  let authorization = refusal ? undefined : unsigned.headers.authorization;
  let tries = 0;
  const standIn = async (route: Endpoint | string, parameters?: object): Promise<unknown> => {
    const endpoint = request.endpoint.merge(route, parameters);
    // Any other request is the strategy's own, such as the one for a token.
    if (endpoint.url !== unsigned.url) return request(endpoint);
    if (refusal && ++tries === 1) {
      // A copy, since strategies rewrite the message.
      const { message, status, response } = refusal;
      throw Object.assign(new Error(message), { name: "HttpError", status, response, request: endpoint });
    }
    ({ authorization } = endpoint.headers);
    return { status: 204, url, headers: {}, data: "" };
  };
  await auth.hook?.(Object.assign(standIn, request), unsigned);
  // A token that was read from a file or a command may end in a line break, which `fetch` would drop.
  return authorization?.trim();
}

/** The values that fill `template` in `url`, for a strategy that chooses its token by the owner, say. */
function pathParameters(template: string, url: string): Record<string, string> {
  const names: string[] = [];
  const pattern = template.replace(/\{(\+?)([\w-]+)\}|[^\w/]/g, (text, takesSlashes: string, name?: string) => {
    if (name === undefined) return `\\${text}`;
    names.push(name);
    return takesSlashes ? "(.*)" : "([^/]+)";
  });
  const [, ...values] = new RegExp(`${pattern}$`).exec(withoutQuery(url)) ?? [];
  try {
    return Object.fromEntries(values.map((value, index) => [names[index], decodeURIComponent(value)]));
  } catch {
    // A URL that was given to `fetch` may have a stray "%".
    return {};
  }
}
