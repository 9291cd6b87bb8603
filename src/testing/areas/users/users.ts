import type { UsersGetByUsernameParams } from "../../../index.js";
import { isBot } from "../../models/users.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { found, ok, Refusal } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import type { Account } from "../../state/world.js";

export function accountNamed({ world }: Context, login: string): Account {
  return found(world.accounts.get(login.toLowerCase()));
}

/** An app is no user, and is refused wherever a route is about the caller. */
export function ownAccount(context: Context): Account {
  if (isBot(context.login)) throw new Refusal(403, "Resource not accessible by integration");
  return accountNamed(context, context.login);
}

function profile(context: Context, { login, created_at }: Account): object {
  const repos = context.world.repos.filter(({ owner, settings }) => sameName(owner, login) && !settings.private);
  return {
    ...context.user(login),
    user_view_type: "public",
    name: null,
    company: null,
    blog: "",
    location: null,
    email: null,
    hireable: null,
    bio: null,
    public_repos: repos.length,
    public_gists: 0,
    followers: 0,
    following: 0,
    created_at,
    updated_at: created_at,
  };
}

export const users: Routes = {
  "users.getAuthenticated": route([], (context) => ok(profile(context, ownAccount(context)))),

  "users.getByUsername": route<UsersGetByUsernameParams>([], (context, { username }) =>
    ok(profile(context, accountNamed(context, username))),
  ),

  "rateLimit.get": route([], ({ quota, caller }) => {
    const resources = quota.all(caller);
    return ok({ resources, rate: resources.core });
  }),
};
