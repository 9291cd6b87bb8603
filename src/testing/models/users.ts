import type { Hosts } from "../../client/contracts/hosts.js";
import type { SimpleUser } from "../../index.js";
import { type Fields, fill, identity, idOf, SOME_LOGIN } from "./place.js";

export function isBot(login: string): boolean {
  return login.endsWith("[bot]");
}

export function userModel(hosts: Hosts, fields: Fields<SimpleUser> = {}): SimpleUser {
  const { login = SOME_LOGIN, id = idOf(login) } = fields;
  const name = encodeURIComponent(login);
  const url = `${hosts.api}/users/${name}`;
  return fill<SimpleUser>(
    {
      login,
      ...identity("U", id),
      avatar_url: `${hosts.web}/${name}.png`,
      gravatar_id: "",
      url,
      html_url: `${hosts.web}/${name}`,
      followers_url: `${url}/followers`,
      following_url: `${url}/following{/other_user}`,
      gists_url: `${url}/gists{/gist_id}`,
      starred_url: `${url}/starred{/owner}{/repo}`,
      subscriptions_url: `${url}/subscriptions`,
      organizations_url: `${url}/orgs`,
      repos_url: `${url}/repos`,
      events_url: `${url}/events{/privacy}`,
      received_events_url: `${url}/received_events`,
      type: isBot(login) ? "Bot" : "User",
      site_admin: false,
    },
    fields,
  );
}
