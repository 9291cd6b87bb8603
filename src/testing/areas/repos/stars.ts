import type { ActivityListReposStarredByUserParams } from "../../../index.js";
import { type Route, type Routes, route } from "../../server/context.js";
import { orderOf, type Sorts, sorted } from "../../server/order.js";
import { paged } from "../../server/paging.js";
import { found, NO_CONTENT } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { emit } from "../events.js";
import { accountNamed, ownAccount } from "../users/state.js";
import { listedRepoView } from "./views.js";

/** Who starred a repository, and when, oldest first. */
export const starsOf = slot<RepoState, Map<string, string>>(() => new Map());

function starring(isStarred: boolean): Route {
  return route([], (context) => {
    const { repo, now } = context;
    const { login } = ownAccount(context);
    const all = starsOf(repo);
    if (all.has(login) === isStarred) return NO_CONTENT;
    if (isStarred) all.set(login, now);
    else all.delete(login);
    repo.settings.stargazers_count = (repo.settings.stargazers_count ?? 0) + (isStarred ? 1 : -1);
    emit(context, "star", isStarred ? "created" : "deleted", () => ({ starred_at: isStarred ? now : null }));
    if (isStarred) emit(context, "watch", "started", () => ({}));
    return NO_CONTENT;
  });
}

const starredBy = route<ActivityListReposStarredByUserParams>(
  ["sort", "direction"],
  (context, { username, sort = "created", direction = "desc" }) => {
    const { login } = username ? accountNamed(context, username) : ownAccount(context);
    const timeOf = (repo: RepoState): string => starsOf(repo).get(login) ?? "";
    const sorts: Sorts<RepoState> = { created: timeOf, updated: ({ settings }) => settings.pushed_at };
    const all = sorted(
      context.visibleRepos.filter(timeOf),
      orderOf(sorts, sort, direction, ({ settings }) => settings.id),
    );
    return paged(context, all, (state) => {
      const repo = listedRepoView(context.in(state));
      return context.media === "star" ? { starred_at: timeOf(state), repo } : repo;
    });
  },
  ["star"],
);

export const stars: Routes = {
  "activity.starRepoForAuthenticatedUser": starring(true),
  "activity.unstarRepoForAuthenticatedUser": starring(false),
  "activity.checkRepoIsStarredByAuthenticatedUser": route([], ({ repo, login }) =>
    found(starsOf(repo).has(login) && NO_CONTENT),
  ),
  "activity.listReposStarredByAuthenticatedUser": starredBy,
  "activity.listReposStarredByUser": starredBy,

  "activity.listStargazersForRepo": route(
    [],
    (context) =>
      paged(context, [...starsOf(context.repo)], ([login, starred_at]) =>
        context.media === "star" ? { starred_at, user: context.user(login) } : context.user(login),
      ),
    ["star"],
  ),
};
