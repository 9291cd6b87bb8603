import { resolveHosts } from "../../client/config/hosts.js";
import type { Hosts } from "../../client/contracts/hosts.js";
import type { RepoState } from "../state/repository.js";
import type { World } from "../state/world.js";

/** Where a request points. */
export interface Address {
  hosts: Hosts;
  /** Whether it is for the host of the web pages, which has no API. */
  isWeb: boolean;
  /** Below the API's root, as it was sent. */
  path: string;
  /** The same, with a repository named as the routes name it. */
  routePath: string;
  target: RepoState | undefined;
  /** Whether `target` was asked for by a name that it no longer has. */
  hasMoved: boolean;
  /** Where links and redirects lead: GitHub names a repository by its id in those. */
  url: URL;
}

/** The fake stands in for whichever host it is asked as, in any of GitHub's layouts. */
export function addressOf({ origin, pathname, search }: URL, world: World): Address {
  const [prefix = ""] = /^\/api(\/v3|\/uploads|(?=\/graphql$))(?=\/|$)/.exec(pathname) ?? [];
  const hosts = resolveHosts({
    baseUrl: prefix ? `${origin}/api/v3` : origin.replace(/:\/\/(uploads\.|(?=(github|[^.]+\.ghe)\.com$))/, "://api."),
  });
  const path = pathname.slice(prefix.length) || "/";
  const [, name, id, rest] = /^\/(?:repos\/([^/]+\/[^/]+)|repositories\/(\d+))(\/.*|)$/.exec(path) ?? [];
  const present = name ? world.repo(name) : world.repos.find(({ settings }) => settings.id === Number(id));
  const target = present ?? world.repoNames.get(name?.toLowerCase() ?? "");
  return {
    hosts,
    isWeb: !prefix && origin === hosts.web && origin !== hosts.api,
    path,
    routePath: id ? `/repos/${target?.fullName ?? `-/${id}`}${rest}` : path,
    target,
    hasMoved: target !== present,
    url: new URL(hosts.api + (target ? `/repositories/${target.settings.id}${rest}` : path) + search),
  };
}
