// What the API says about itself.

import { type Routes, route } from "../../server/context.js";
import { VERSIONS } from "../../server/encode.js";
import { ok } from "../../server/reply.js";

const SEARCH = "?q={query}{&page,per_page,sort,order}";
const REPOS = "/repos{?type,page,per_page,sort}";

/** The templates that the API's root gives, each as `NAME_url`. */
const ROOT = {
  authorizations: "/authorizations",
  code_search: `/search/code${SEARCH}`,
  commit_search: `/search/commits${SEARCH}`,
  current_user: "/user",
  current_user_repositories: `/user${REPOS}`,
  emails: "/user/emails",
  emojis: "/emojis",
  events: "/events",
  feeds: "/feeds",
  followers: "/user/followers",
  following: "/user/following{/target}",
  gists: "/gists{/gist_id}",
  hub: "/hub",
  issue_search: `/search/issues${SEARCH}`,
  issues: "/issues",
  keys: "/user/keys",
  label_search: "/search/labels?q={query}&repository_id={repository_id}{&page,per_page}",
  notifications: "/notifications",
  organization: "/orgs/{org}",
  organization_repositories: `/orgs/{org}${REPOS}`,
  organization_teams: "/orgs/{org}/teams",
  public_gists: "/gists/public",
  rate_limit: "/rate_limit",
  repository: "/repos/{owner}/{repo}",
  repository_search: `/search/repositories${SEARCH}`,
  starred: "/user/starred{/owner}{/repo}",
  starred_gists: "/gists/starred",
  topic_search: "/search/topics?q={query}{&page,per_page}",
  user: "/users/{user}",
  user_organizations: "/user/orgs",
  user_repositories: `/users/{user}${REPOS}`,
  user_search: `/search/users${SEARCH}`,
};

export const meta: Routes = {
  "rateLimit.get": route([], ({ quota, credential }) => {
    const resources = quota.all(credential);
    return ok({ resources, rate: resources.core });
  }),

  "meta.root": route([], ({ hosts }) =>
    ok({
      ...Object.fromEntries(Object.entries(ROOT).map(([name, path]) => [`${name}_url`, hosts.api + path])),
      current_user_authorizations_html_url: `${hosts.web}/settings/connections/applications{/client_id}`,
    }),
  ),

  "meta.getAllVersions": route([], () => ok(VERSIONS)),
};
