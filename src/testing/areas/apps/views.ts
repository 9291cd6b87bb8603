import type { Installation, Integration } from "../../../index.js";
import { identity, idOf, timesOf } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { type AppRecord, appIdOf, appOfBot, type InstallationRecord } from "./state.js";

function eventsOf({ hook }: AppRecord): string[] {
  return hook.active ? hook.events.filter((event) => event !== "*") : [];
}

/** The app that acts as `login`. An account that belongs to no seeded app counts as an app of its name. */
export function appView(context: Context, login: string): Integration {
  const app = appOfBot(context.world, login);
  const slug = login.replace(/\[bot\]$/, "");
  const html_url = `${context.hosts.web}/apps/${slug}`;
  return {
    ...identity("A", appIdOf(context.world, login)),
    ...(app && { client_id: app.client_id }),
    slug,
    name: slug,
    description: "",
    owner: context.user(app?.login ?? context.repo.owner),
    external_url: html_url,
    html_url,
    permissions: app?.permissions ?? { checks: "write", metadata: "read" },
    events: app ? eventsOf(app) : ["check_run", "check_suite"],
    ...timesOf(app ?? {}),
  };
}

export function installationView(context: Context, installation: InstallationRecord): Installation {
  const { id, app, account, selected, suspension, created_at, updated_at } = installation;
  const { api, web } = context.hosts;
  const settings = account.type === "Organization" ? `${web}/organizations/${account.login}` : web;
  return {
    id,
    client_id: app.client_id,
    account: context.user(account.login),
    repository_selection: selected ? "selected" : "all",
    access_tokens_url: `${api}/app/installations/${id}/access_tokens`,
    repositories_url: `${api}/installation/repositories`,
    html_url: `${settings}/settings/installations/${id}`,
    app_id: app.id,
    app_slug: app.slug,
    target_id: idOf(account.login),
    target_type: account.type,
    permissions: { ...app.permissions },
    events: eventsOf(app),
    created_at,
    updated_at,
    single_file_name: null,
    has_multiple_single_files: false,
    single_file_paths: [],
    suspended_by: suspension ? context.user(suspension.by) : null,
    suspended_at: suspension?.at ?? null,
  };
}
