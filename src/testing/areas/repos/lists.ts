import type {
  ReposListForAuthenticatedUserParams,
  ReposListForOrgParams,
  ReposListForUserParams,
  ReposListPublicParams,
} from "../../../index.js";
import { type Context, type Routes, route, timeParam } from "../../server/context.js";
import { orderOf, type Sorts, sorted } from "../../server/order.js";
import { paged, pagedById } from "../../server/paging.js";
import { checkChoice, found, Refusal, type Reply } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import { accountNamed, ownAccount } from "../users/state.js";
import { listedRepoView, repoSummary } from "./views.js";

const SORTS: Sorts<RepoState> = {
  created: ({ settings }) => settings.created_at,
  updated: ({ settings }) => settings.updated_at,
  pushed: ({ settings }) => settings.pushed_at,
  full_name: ({ fullName }) => fullName.toLowerCase(),
};

/** `login` is whom `owner` and `member` are about. There are no permissions here, so everyone is a member. */
function typeTest(type: string, login: string): (repo: RepoState) => boolean {
  const tests: Record<string, (repo: RepoState) => boolean> = {
    all: () => true,
    public: ({ settings }) => !settings.private,
    private: ({ settings }) => settings.private,
    internal: ({ settings }) => settings.visibility === "internal",
    forks: ({ parent }) => parent !== undefined,
    sources: ({ parent }) => parent === undefined,
    owner: ({ owner }) => sameName(owner, login),
    member: ({ owner }) => !sameName(owner, login),
  };
  checkChoice("type", type, Object.keys(tests));
  return tests[type] as (repo: RepoState) => boolean;
}

function list(
  context: Context,
  all: RepoState[],
  sort: string,
  direction: string = sort === "full_name" ? "asc" : "desc",
): Reply {
  const order = orderOf(SORTS, sort, direction, ({ settings }) => settings.id);
  return paged(context, sorted(all, order), (repo) => listedRepoView(context.in(repo)));
}

function ownedBy(context: Context, login: string): RepoState[] {
  return context.visibleRepos.filter(({ owner }) => sameName(owner, login));
}

export const repoLists: Routes = {
  "repos.listForOrg": route<ReposListForOrgParams>(["type", "sort", "direction"], (context, params) => {
    const { org, type = "all", sort = "created", direction } = params;
    found(accountNamed(context, org).type === "Organization");
    return list(context, ownedBy(context, org).filter(typeTest(type, "")), sort, direction);
  }),

  "repos.listForUser": route<ReposListForUserParams>(["type", "sort", "direction"], (context, params) => {
    const { type = "owner", sort = "full_name", direction } = params;
    const { login } = accountNamed(context, params.username);
    const all = ownedBy(context, login).filter(typeTest("public", login));
    return list(context, all.filter(typeTest(type, login)), sort, direction);
  }),

  "repos.listForAuthenticatedUser": route<ReposListForAuthenticatedUserParams>(
    ["visibility", "affiliation", "type", "sort", "direction", "since", "before"],
    (context, params) => {
      const { login } = ownAccount(context);
      const { type, visibility, affiliation, sort = "full_name", direction } = params;
      if (type && (visibility || affiliation))
        throw new Refusal(422, "If you specify visibility or affiliation, you cannot specify type.");
      const [since = "", before] = [timeParam("since", params.since), timeParam("before", params.before)];
      const affiliationWith = ({ owner }: RepoState): string =>
        sameName(owner, login)
          ? "owner"
          : context.user(owner).type === "Organization"
            ? "organization_member"
            : "collaborator";
      const all = context.visibleRepos
        .filter(typeTest(type ?? visibility ?? "all", login))
        .filter((repo) => !affiliation || String(affiliation).split(/, */).includes(affiliationWith(repo)))
        .filter(({ settings }) => settings.updated_at >= since && (!before || settings.updated_at < before));
      return list(context, all, sort, direction);
    },
  ),

  "repos.listPublic": route<ReposListPublicParams>(["since"], (context) => {
    const all = context.world.repos.filter(({ settings }) => !settings.private);
    return pagedById(
      context,
      all,
      ({ settings }) => settings.id,
      (repo) => repoSummary(context, repo),
      100,
    );
  }),
};
