import { Client } from "hubwright";

export { api, nock } from "../../../support/nock.js";

export const R = "/repos/acme/widget";

export const client = (options: object = {}) =>
  new Client("secret-token", { rateLimit: false, retry: { baseDelay: 0 }, ...options });

/** The header that leads to page 2 of `path`. */
export const nextPage = (path: string) => ({ link: `<https://api.github.com${path}?page=2>; rel="next"` });
