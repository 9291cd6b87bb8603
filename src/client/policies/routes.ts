/** A guess at a path's template, so that one endpoint has one name in spans. */
export function routeOf(path: string): string {
  return path
    .replace(/^\/repos\/[^/]+\/[^/]+/, "/repos/{owner}/{repo}")
    .replace(/^\/(orgs|users)\/[^/]+/, "/$1/{name}")
    .replace(/\}\/(contents|compare|git\/refs?|git\/matching-refs)\/.+/, "}/$1/{path}")
    .replace(/\/(\d+|[\da-f]{40})(?=\/|$)/g, "/{id}");
}

/** A verb and a path without names and ids, so that a method, its route and its URLs have one count of reads. */
export function endpointOf(route: string): string {
  const [method, path = ""] = route.split(/[ ?]/);
  return `${method} ${routeOf(path)
    .replace(/^\/repos\/\{owner\}/, "/repos")
    .replace(/\/\{[^/]*/g, "/*")}`;
}
