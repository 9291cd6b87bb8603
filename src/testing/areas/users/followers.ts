import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import { found, NO_CONTENT, type Reply } from "../../server/reply.js";
import { remove } from "../../state/repository.js";
import type { Account, World } from "../../state/world.js";
import { accountNamed, followedOf, followersOf, ownAccount } from "./state.js";

interface Names {
  username?: string;
  target_user?: string;
}

/** The user that the path names, or else the caller. */
function listing(accountsFor: (world: World, account: Account) => Account[]): Route {
  return route<Names>([], (context, { username }) => {
    const account = username ? accountNamed(context, username) : ownAccount(context);
    return paged(context, accountsFor(context.world, account), ({ login }) => context.user(login));
  });
}

const listFollowers = listing(followersOf);
const listFollowed = listing((_, account) => followedOf(account));

function following(isFollowed: boolean): Route {
  return route<Names>([], (context, { username = "" }) => {
    const [all, other] = [followedOf(ownAccount(context)), accountNamed(context, username)];
    remove(all, other);
    if (isFollowed) all.push(other);
    return NO_CONTENT;
  });
}

function checkFollows(context: Context, account: Account, other = ""): Reply {
  return found(followedOf(account).includes(accountNamed(context, other)) && NO_CONTENT);
}

export const followers: Routes = {
  "users.follow": following(true),
  "users.unfollow": following(false),
  "users.listFollowersForAuthenticatedUser": listFollowers,
  "users.listFollowersForUser": listFollowers,
  "users.listFollowedByAuthenticatedUser": listFollowed,
  "users.listFollowingForUser": listFollowed,
  "users.checkPersonIsFollowedByAuthenticated": route<Names>([], (context, { username }) =>
    checkFollows(context, ownAccount(context), username),
  ),
  "users.checkFollowingForUser": route<Names>([], (context, { username = "", target_user }) =>
    checkFollows(context, accountNamed(context, username), target_user),
  ),
};
