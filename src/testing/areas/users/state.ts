import type { UsersUpdateAuthenticatedParams } from "../../../index.js";
import { isBot } from "../../models/users.js";
import type { Context } from "../../server/context.js";
import { found, Refusal } from "../../server/reply.js";
import { slot } from "../../state/slot.js";
import type { Account, World } from "../../state/world.js";
export type Profile = UsersUpdateAuthenticatedParams & { updated_at?: string };

export const profileOf = slot<Account, Profile>(() => ({}));
export const followedOf = slot<Account, Account[]>(() => []);

export function followersOf(world: World, account: Account): Account[] {
  return [...world.accounts.values()].filter((other) => followedOf(other).includes(account));
}

export function accountNamed({ world }: Context, login: string): Account {
  return found(world.accounts.get(login.toLowerCase()));
}

/** An app is no user, and is refused wherever a route is about the caller. */
export function ownAccount(context: Context): Account {
  if (isBot(context.login)) throw new Refusal(403, "Resource not accessible by integration");
  return accountNamed(context, context.login);
}
