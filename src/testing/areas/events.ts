import type { OrganizationSimple } from "../../index.js";
import type { Context, Hook } from "../server/context.js";
import type { RepoState } from "../state/repository.js";
import { orgAt, orgProfileOf } from "./orgs/state.js";
import { repoSummary } from "./repos/views.js";

export interface FakeEvent {
  /** Every hook that gets the event, an app's too, gets it under this id. */
  guid: string;
  /** Such as `issues`. */
  name: string;
  action: string | undefined;
  repo: RepoState | undefined;
  /** The login of the repository's owner, or of the organization that the event is about. */
  owner: string | undefined;
  /** Builds the payload from the present state, so a listener that wants it calls this at once. */
  payload(): Record<string, unknown>;
}

export const emitted: Hook<FakeEvent> = { name: "emitted" };

/** Call it after the change. `action`, `repository`, `organization` and `sender` are added to `fields`. */
export function emit(
  context: Context,
  name: string,
  action: string | undefined,
  fields: () => object,
  owner = context.target?.owner,
): void {
  const payload = (): Record<string, unknown> => payloadOf(context, action, fields(), owner);
  context.fire(emitted, { guid: crypto.randomUUID(), name, action, repo: context.target, owner, payload });
}

export function payloadOf(
  context: Context,
  action: string | undefined,
  fields: object,
  owner = context.target?.owner,
): Record<string, unknown> {
  const { target: repo, world } = context;
  const account = world.accounts.get(owner?.toLowerCase() ?? "");
  return {
    ...(action && { action }),
    ...(repo && { repository: repoSummary(context, repo) }),
    ...(account?.type === "Organization" && { organization: organizationSummary(context, account.login) }),
    sender: context.user(context.login),
    ...fields,
  };
}

/** Whether only the app that owns a check is told, since the event asks that app to do something. */
export function isForOwnApp({ name, action = "" }: FakeEvent): boolean {
  return name.startsWith("check_") && action.includes("requested");
}

/** The `changes` of an `edited` event: the old value of each of these fields that differs. */
export function changesIn<Item>(before: Item, after: Item, names: readonly (keyof Item)[]): object | undefined {
  const changed = names.filter((name) => before[name] !== after[name]);
  return changed.length > 0
    ? Object.fromEntries(changed.map((name) => [name, { from: before[name] ?? "" }]))
    : undefined;
}

export function organizationSummary(context: Context, login: string): OrganizationSimple {
  const { id, node_id, avatar_url } = context.user(login);
  const url = `${context.hosts.api}/orgs/${login}`;
  return {
    login,
    id,
    node_id,
    url,
    avatar_url,
    description: (orgProfileOf(orgAt(context, login)).description as string | undefined) ?? null,
    repos_url: `${url}/repos`,
    events_url: `${url}/events`,
    hooks_url: `${url}/hooks`,
    issues_url: `${url}/issues`,
    members_url: `${url}/members{/member}`,
    public_members_url: `${url}/public_members{/member}`,
  };
}
