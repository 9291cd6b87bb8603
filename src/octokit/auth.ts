import type { Authenticator } from "../client/contracts/credential.js";
import { withoutQuery } from "../client/observers/redact.js";
import type { Endpoint, Octokit } from "./octokit.js";

/**
 * Signs each request as `octokit` would. Its strategy is asked to send the request to a stand-in, which
 * keeps the header. So every strategy works, and an app's chooses between its JWT and a token as it always does.
 */
export function octokitAuth(octokit: Octokit, identify: Authenticator["identify"]): Authenticator {
  return {
    type: "octokit",
    identify,
    async authorize({ method, url, listUrl = url }) {
      const { request, auth } = octokit;
      const { baseUrl } = request.endpoint.DEFAULTS;
      const path = withoutQuery(listUrl.startsWith(`${baseUrl}/`) ? listUrl.slice(baseUrl.length) : listUrl);
      const unsigned = request.endpoint.merge(`${method} ${path}`);
      let { authorization } = unsigned.headers;
      const standIn = async (route: Endpoint | string, parameters?: object): Promise<unknown> => {
        const endpoint = request.endpoint.merge(route, parameters);
        // Any other request is the strategy's own, such as the one for a token.
        if (endpoint.url !== unsigned.url) return request(endpoint);
        ({ authorization } = endpoint.headers);
        return { status: 204, url, headers: {}, data: "" };
      };
      await auth.hook?.(Object.assign(standIn, request), unsigned);
      if (authorization === undefined) return undefined;
      // A token that was read from a file or a command may end in a line break, which `fetch` would drop.
      authorization = authorization.trim();
      return { ...(await identify?.(authorization)), authorization };
    },
  };
}
