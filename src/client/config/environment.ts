// A token in the environment belongs to one host, and is used for no other.

import { withAdvice } from "../../errors/advice-code.js";
import { invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { runtime } from "../../support/runtime.js";
import { parseUrl } from "../../support/url.js";
import { isRecord } from "../../support/values.js";
import type { ClientOptions, Fetch } from "../contracts/options.js";
import { bearer } from "./auth.js";
import { apiRootOf, GITHUB_API, isCloud, resolveHosts, rootUrl } from "./hosts.js";
import { proxyFetch } from "./proxy.js";

/** The API roots that the environment names. */
interface NamedHosts {
  ghHost: string | undefined;
  apiUrl: string | undefined;
}

/** A token's variable, and the API root that it belongs to, if the environment tells. */
type Owner = [variable: string, api: string | undefined];

/** `options`, with the host, the token and the proxy that they leave out taken from the environment. */
export function withEnvironment(options: ClientOptions): ClientOptions {
  if (!isRecord(options as unknown)) throw invalid("options", "an object", options);
  const fetch = options.fetch === undefined ? fetchForProxy(options) : options.fetch;
  if (options.baseUrl !== undefined && options.auth !== undefined) return { ...options, fetch };
  const named = namedHosts();
  const baseUrl = options.baseUrl === undefined ? chooseHost(named) : rootUrl("baseUrl", options.baseUrl);
  const auth = options.auth === undefined ? tokenFor(baseUrl, named) : options.auth;
  return { ...options, baseUrl, webUrl: options.webUrl ?? webBehind(baseUrl, named), auth, fetch };
}

/** Bun and Deno obey the proxy variables themselves. */
function fetchForProxy({ logger }: ClientOptions): Fetch | undefined {
  const [https_proxy, http_proxy, no_proxy] = ["https_proxy", "http_proxy", "no_proxy"].map(
    (name) => variable(name) ?? variable(name.toUpperCase()),
  );
  return (https_proxy || http_proxy) && runtime() === "node"
    ? proxyFetch({ https_proxy, http_proxy, no_proxy }, logger)
    : undefined;
}

/** The web host of a gateway in `GITHUB_API_URL`. On GitHub's own layouts, it follows from the API's. */
function webBehind(api: string, { apiUrl }: NamedHosts): string | undefined {
  const web = variable("GITHUB_SERVER_URL");
  const isGateway = api === apiUrl && resolveHosts({ baseUrl: api }).web === api;
  return web && isGateway ? rootUrl("GITHUB_SERVER_URL", web) : undefined;
}

/** Actions turns a missing secret into an empty variable, so empty means unset. */
function variable(name: string): string | undefined {
  return globalThis.process?.env?.[name]?.trim() || undefined;
}

function namedHosts(): NamedHosts {
  const [url, host] = [variable("GITHUB_API_URL"), variable("GH_HOST")];
  const apiUrl = url && rootUrl("GITHUB_API_URL", url);
  if (host === undefined) return { ghHost: undefined, apiUrl };
  const web = parseUrl(host.includes("://") ? host : `https://${host}`);
  if (!web || !/^https?:$/.test(web.protocol) || web.href !== `${web.origin}/`) {
    throw new ArgumentError("GH_HOST", "GH_HOST must be a host name alone, such as git.example.com.");
  }
  const agree = apiUrl !== undefined && new URL(resolveHosts({ baseUrl: apiUrl }).web).host === web.host;
  return { ghHost: agree ? apiUrl : apiRootOf(web), apiUrl };
}

function chooseHost({ ghHost, apiUrl }: NamedHosts): string {
  // A runner always sets GITHUB_API_URL, so there GH_HOST is the deliberate one. Elsewhere either may be.
  if (ghHost && apiUrl && ghHost !== apiUrl && variable("GITHUB_ACTIONS") !== "true") {
    const advice = ', or pass "baseUrl"';
    const message = `GH_HOST points to ${ghHost}, but GITHUB_API_URL to ${apiUrl}. Unset one of them${advice}.`;
    throw withAdvice(new ArgumentError("GH_HOST", message), "pass-option", advice);
  }
  return ghHost ?? apiUrl ?? GITHUB_API;
}

/** Every token variable, in order of preference. */
function owners(api: string, { ghHost, apiUrl }: NamedHosts): Owner[] {
  const named = [ghHost, apiUrl].filter((root) => root !== undefined);
  const cloud = named.find(isCloud) ?? GITHUB_API;
  const server = [...named, api].find((root) => !isCloud(root));
  const general: Owner[] = [
    ["GH_TOKEN", cloud],
    ["GITHUB_TOKEN", apiUrl ?? cloud],
  ];
  const enterprise: Owner[] = [
    ["GH_ENTERPRISE_TOKEN", server],
    ["GITHUB_ENTERPRISE_TOKEN", server],
  ];
  // Only GH_HOST ties gh's Enterprise Server variables to a server for certain.
  return server !== undefined && server === ghHost ? [...enterprise, ...general] : [...general, ...enterprise];
}

function tokenFor(api: string, named: NamedHosts): string {
  const all = owners(api, named);
  const usable = all.filter(([, owner]) => owner === api).map(([name]) => name);
  for (const name of usable) {
    const token = variable(name);
    if (token === undefined) continue;
    bearer(token, name);
    return token;
  }
  const advice = usable.length > 0 ? ', or pass "auth"' : 'Pass "auth".';
  const said = [
    `No token for ${api} was found. Looked at ${all.map(([name]) => name).join(", ")}.`,
    ...all
      .filter(([name]) => variable(name))
      .map(([name, owner]) => `${name} is set, but belongs to ${owner ?? "an Enterprise Server"}.`),
    usable.length > 0 ? `Set ${usable.join(" or ")}${advice}.` : advice,
  ];
  if (variable("GITHUB_ACTIONS") === "true" && usable.includes("GITHUB_TOKEN")) {
    said.push(`In Actions, add GITHUB_TOKEN: \${{ github.token }} to the step's env.`);
  } else if (usable.length > 0) {
    said.push("The gh CLI's own login is not read, but `gh auth token` prints its token.");
  }
  throw withAdvice(new ArgumentError("auth", said.join(" ")), "pass-option", advice);
}
