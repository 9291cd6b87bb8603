import { idOf } from "../../models/place.js";
import type { Context, Credential } from "../../server/context.js";
import { Refusal } from "../../server/reply.js";
import { type Made, type RepoState, sameName } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import type { Account, World } from "../../state/world.js";
import type { WebhookRecord } from "../webhooks/state.js";
/** By name, `read`, `write` or `admin`. */
export type Grants = Record<string, string>;

export interface AppRecord extends Made {
  slug: string;
  client_id: string;
  /** In PKCS#8. */
  key: Uint8Array<ArrayBuffer>;
  permissions: Grants;
  /** It is inactive until it has a URL. */
  hook: WebhookRecord;
}

export interface InstallationRecord extends Made {
  app: AppRecord;
  account: Account;
  /** `undefined` stands for all. */
  selected: RepoState[] | undefined;
  suspension: { at: string; by: string } | undefined;
}

export interface TokenRecord {
  installation: InstallationRecord;
  /** Those that it was narrowed to, if it was. */
  repos: RepoState[] | undefined;
  permissions: Grants;
  expires_at: string;
  isRevoked: boolean;
}

export interface AppCredential extends Credential {
  app?: AppRecord;
  token?: TokenRecord;
}

export const appsOf = slot<World, AppRecord[]>(() => []);
export const installationsOf = slot<World, InstallationRecord[]>(() => []);
export const tokensOf = slot<World, Map<string, TokenRecord>>(() => new Map());

export const ACTIONS_LOGIN = "github-actions[bot]";
const ACTIONS_APP_ID = 15368;

export const botOf = ({ slug }: Pick<AppRecord, "slug">): string => `${slug}[bot]`;

export function appOfBot(world: World, login: string): AppRecord | undefined {
  return appsOf(world).find((app) => sameName(botOf(app), login));
}

/** An account that belongs to no seeded app counts as an app of its name. */
export function appIdOf(world: World, login: string): number {
  return appOfBot(world, login)?.id ?? (login === ACTIONS_LOGIN ? ACTIONS_APP_ID : idOf(`app ${login}`));
}

export function covers({ account, selected }: InstallationRecord, repo: RepoState): boolean {
  return repo.owner === account.login && (selected?.includes(repo) ?? true);
}

export function installedRepos(world: World, installation: InstallationRecord): RepoState[] {
  return world.repos.filter((repo) => covers(installation, repo));
}

export function callingApp({ credential }: Context): AppRecord {
  const app = (credential as AppCredential | undefined)?.app;
  if (!app) throw new Refusal(401, "A JSON web token could not be decoded");
  return app;
}

export function tokenOf({ credential }: Context): TokenRecord | undefined {
  return (credential as AppCredential | undefined)?.token;
}
