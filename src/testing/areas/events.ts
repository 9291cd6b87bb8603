import type { Context, Hook } from "../server/context.js";
import type { RepoState } from "../state/repository.js";
import { repoSummary } from "./repos/views.js";

export interface FakeEvent {
  /** Such as `issues`. */
  name: string;
  action: string | undefined;
  repo: RepoState | undefined;
  /** Builds the payload from the present state, so a listener that wants it calls this at once. */
  payload(): Record<string, unknown>;
}

export const emitted: Hook<FakeEvent> = { name: "emitted" };

/** Call it after the change. `action`, `repository`, `organization` and `sender` are added to `fields`. */
export function emit(context: Context, name: string, action: string | undefined, fields: () => object): void {
  const { target: repo, world } = context;
  const payload = (): Record<string, unknown> => {
    const owner = repo && world.accounts.get(repo.owner.toLowerCase());
    return {
      ...(action && { action }),
      ...(repo && { repository: repoSummary(context, repo) }),
      ...(owner?.type === "Organization" && { organization: organizationSummary(context, owner.login) }),
      sender: context.user(context.login),
      ...fields(),
    };
  };
  context.fire(emitted, { name, action, repo, payload });
}

/** The `changes` of an `edited` event: the old value of each of these fields that differs. */
export function changesIn<Item>(before: Item, after: Item, names: readonly (keyof Item)[]): object | undefined {
  const changed = names.filter((name) => before[name] !== after[name]);
  return changed.length > 0
    ? Object.fromEntries(changed.map((name) => [name, { from: before[name] ?? "" }]))
    : undefined;
}

function organizationSummary(context: Context, login: string): object {
  const { id, node_id, avatar_url } = context.user(login);
  const url = `${context.hosts.api}/orgs/${login}`;
  return {
    login,
    id,
    node_id,
    url,
    avatar_url,
    description: null,
    repos_url: `${url}/repos`,
    events_url: `${url}/events`,
    hooks_url: `${url}/hooks`,
    issues_url: `${url}/issues`,
    members_url: `${url}/members{/member}`,
    public_members_url: `${url}/public_members{/member}`,
  };
}
