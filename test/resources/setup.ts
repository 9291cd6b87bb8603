import { Client } from "hubwright";
import { nock } from "../support/nock.js";

export { example } from "../support/examples.js";

export const R = "/repos/acme/widget";
export const repo = "acme/widget";

/** Every default but the pacing of writes, which would make the tests wait. */
export const github = new Client("secret-token", { rateLimit: { writeInterval: 0 } });

/** GitHub, answering only the requests that carry the token and the API version. */
export function api(): nock.Scope {
  return nock("https://api.github.com", {
    reqheaders: { authorization: "Bearer secret-token", "x-github-api-version": "2022-11-28" },
  });
}

/** Expects the request for a list's first page. */
export function listing(path: string, filters: Record<string, string> = {}): nock.Interceptor {
  return api()
    .get(path)
    .query({ ...filters, per_page: "100" });
}

export function nextLink(path: string): { link: string } {
  return { link: `<https://api.github.com${path}>; rel="next"` };
}
