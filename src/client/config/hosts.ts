import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { parseUrl } from "../../support/url.js";
import type { Hosts } from "../contracts/hosts.js";

type HostOptions = { [Name in "baseUrl" | "uploadUrl" | "webUrl"]?: string | undefined };

export const GITHUB_API = "https://api.github.com";
const CLOUD_API = /^https:\/\/api\.(github\.com|[^./]+\.ghe\.com)$/;

export function resolveHosts({ baseUrl = GITHUB_API, uploadUrl, webUrl }: HostOptions): Hosts {
  const hosts = layoutOf(rootUrl("baseUrl", baseUrl));
  if (uploadUrl !== undefined) hosts.upload = rootUrl("uploadUrl", uploadUrl);
  if (webUrl !== undefined) hosts.web = rootUrl("webUrl", webUrl);
  return hosts;
}

function layoutOf(api: string): Hosts {
  const cloud = CLOUD_API.exec(api)?.[1];
  if (cloud) return { api, upload: `https://uploads.${cloud}`, web: `https://${cloud}`, graphql: `${api}/graphql` };
  const meant = api.replace("://", "://api.");
  if (isCloud(meant)) {
    throw new ArgumentError("baseUrl", `The API is not at ${api}. Use ${meant}.`);
  }
  const server = /^(.+)\/api\/v3$/.exec(api)?.[1];
  if (server) return { api, upload: `${server}/api/uploads`, web: server, graphql: `${server}/api/graphql` };
  // A gateway or a test server: nothing leaves it unless an option says so.
  return { api, upload: api, web: api, graphql: `${api}/graphql` };
}

/** Whether an API root is GitHub.com's or on ghe.com. */
export function isCloud(api: string): boolean {
  return CLOUD_API.test(api);
}

/** The API root of the GitHub whose pages are at `web`. */
export function apiRootOf(web: URL): string {
  const cloud = `https://api.${web.host.replace(/^(www|api)\./, "")}`;
  return isCloud(cloud) ? cloud : `${web.origin}/api/v3`;
}

export function rootUrl(name: string, value: unknown): string {
  if (typeof value !== "string" || value === "") throw invalid(name, "a URL", value);
  const url = parseUrl(value);
  if (url?.protocol !== "https:" && url?.protocol !== "http:") {
    throw new ArgumentError(name, `"${name}" must be a whole URL, such as https://git.example.com/api/v3.`);
  }
  if (url.username || url.password || url.search || url.hash) {
    throw new ArgumentError(name, `"${name}" must not hold credentials, a query or a fragment.`);
  }
  return url.origin + url.pathname.replace(/\/+$/, "");
}
