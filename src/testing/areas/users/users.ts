import type {
  UsersGetByIdParams,
  UsersGetByUsernameParams,
  UsersListParams,
  UsersUpdateAuthenticatedParams,
} from "../../../index.js";
import { signatureOf } from "../../models/commits.js";
import { fill, idOf } from "../../models/place.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { pagedById } from "../../server/paging.js";
import { checkLength, found, ok } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { accountNamed, followedOf, followersOf, ownAccount, profileOf } from "./state.js";

function profileView(context: Context, account: Account): object {
  const { login, created_at } = account;
  const { world } = context;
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
    twitter_username: null,
    public_repos: world.repos.filter(({ owner, settings }) => sameName(owner, login) && !settings.private).length,
    public_gists: 0,
    followers: followersOf(world, account).length,
    following: followedOf(account).length,
    created_at,
    updated_at: created_at,
    ...profileOf(account),
  };
}

/** The one address that a user has: the profile's, or else the one that commits get. */
function emails(isPublicOnly: boolean): Route {
  return route([], (context) => {
    const account = ownAccount(context);
    const shown = profileOf(account).email;
    const email = shown || signatureOf(account.login, context.now).email;
    const address = { email, primary: true, verified: true, visibility: shown ? "public" : "private" };
    return ok(shown || !isPublicOnly ? [address] : []);
  });
}

export const users: Routes = {
  "users.getAuthenticated": route([], (context) => ok(profileView(context, ownAccount(context)))),

  "users.updateAuthenticated": route<UsersUpdateAuthenticatedParams>(
    ["name", "email", "blog", "twitter_username", "company", "location", "hireable", "bio"],
    (context, params) => {
      const account = ownAccount(context);
      checkLength("User", "bio", params.bio, 160);
      fill(profileOf(account), { ...params, updated_at: context.now });
      // This reply alone has the private counts.
      const owned = context.world.repos.filter(
        ({ owner, settings }) => owner === account.login && settings.private,
      ).length;
      const counts = {
        total_private_repos: owned,
        owned_private_repos: owned,
        private_gists: 0,
        disk_usage: 0,
        collaborators: 0,
      };
      return ok({
        ...profileView(context, account),
        ...counts,
        two_factor_authentication: false,
        user_view_type: "private",
      });
    },
  ),

  "users.getByUsername": route<UsersGetByUsernameParams>([], (context, { username }) =>
    ok(profileView(context, accountNamed(context, username))),
  ),

  "users.getById": route<UsersGetByIdParams>([], (context, { account_id }) => {
    const account = [...context.world.accounts.values()].find(({ login }) => idOf(login) === account_id);
    return ok(profileView(context, found(account)));
  }),

  "users.list": route<UsersListParams>(["since"], (context) =>
    pagedById(
      context,
      [...context.world.accounts.values()],
      ({ login }) => idOf(login),
      ({ login }) => context.user(login),
    ),
  ),

  "users.listEmailsForAuthenticatedUser": emails(false),
  "users.listPublicEmailsForAuthenticatedUser": emails(true),
};
