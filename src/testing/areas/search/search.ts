import { history } from "../../git/history.js";
import type { GitCommit } from "../../git/objects.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { orderOf, type Sorts, sorted } from "../../server/order.js";
import { pagingOf, slice } from "../../server/paging.js";
import { ok, Refusal } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { commitView } from "../git/views.js";
import { ISSUE_SORTS } from "../issues/lists.js";
import { type IssueRecord, issuesOf } from "../issues/state.js";
import { issueView } from "../issues/views.js";
import { repoView } from "../repos/views.js";
import { dated, type Grammar, named, oneOf, parseSearch, type Qualifier, type Test } from "./query.js";

interface Kind<T> extends Grammar<T> {
  all(context: Context): T[];
  /** The first also stands in for GitHub's "best match". */
  sorts: Sorts<T>;
  idOf(item: T): number | string;
  view(context: Context, item: T): object;
}

interface SearchParams {
  q: string;
  sort?: string;
  order?: string;
  advanced_search?: string;
}

type InRepo<T = unknown> = T & { repo: RepoState };

const CAP = 1000;

const SCOPE: Record<string, Qualifier<InRepo>> = {
  repo: named(({ repo }) => [repo.fullName]),
  org: named(({ repo }) => [repo.owner]),
  user: named(({ repo }) => [repo.owner]),
};
const VISIBILITY: Record<string, Test<InRepo>> = {
  public: ({ repo }) => !repo.settings.private,
  private: ({ repo }) => repo.settings.private,
};

function flag<T>(test: Test<T>): Qualifier<T> {
  return oneOf({ true: test, false: (item) => !test(item) });
}

const STATE: Record<string, Test<IssueRecord>> = {
  open: ({ closed }) => !closed,
  closed: ({ closed }) => Boolean(closed),
};
const TYPE: Record<string, Test<IssueRecord>> = {
  issue: ({ pull }) => !pull,
  pr: ({ pull }) => Boolean(pull),
  "pull-request": ({ pull }) => Boolean(pull),
};

/** Search names an app as `app/name`. */
function spellings(login: string): string[] {
  return [login, login.replace(/^(.+)\[bot\]$/, "app/$1")];
}

const issues: Kind<IssueRecord> = {
  all: (context) => context.visibleRepos.flatMap((repo) => issuesOf(repo)),
  texts: {
    title: ({ title }) => title,
    body: ({ body }) => body,
    comments: ({ comments }) => comments.map(({ body }) => body).join("\n"),
  },
  qualifiers: {
    ...SCOPE,
    is: oneOf({
      ...STATE,
      ...TYPE,
      ...VISIBILITY,
      merged: ({ pull }) => Boolean(pull?.merge),
      unmerged: ({ pull }) => pull !== undefined && !pull.merge,
      draft: ({ pull }) => Boolean(pull?.draft),
      locked: ({ lock }) => Boolean(lock),
      unlocked: ({ lock }) => !lock,
    }),
    state: oneOf(STATE),
    type: oneOf(TYPE),
    no: oneOf({ label: ({ labels }) => labels.length === 0, assignee: ({ assignees }) => assignees.length === 0 }),
    draft: flag(({ pull }) => Boolean(pull?.draft)),
    author: named(({ login }) => spellings(login)),
    assignee: (value, context) =>
      value === "*" ? undefined : named<IssueRecord>(({ assignees }) => assignees)(value, context),
    commenter: named(({ comments }) => comments.flatMap(({ login }) => spellings(login))),
    label:
      (value) =>
      ({ labels }) =>
        labels.some(({ name }) => [value, ...value.split(",")].some((one) => sameName(name, one))),
    head:
      (value) =>
      ({ pull }) =>
        pull?.head.ref.startsWith(value) ?? false,
    base: named(({ pull }) => [pull?.base.ref]),
    created: dated(({ created_at }) => created_at),
    updated: dated(({ updated_at }) => updated_at),
    closed: dated(({ closed }) => closed?.at),
    merged: dated(({ pull }) => pull?.merge?.at),
  },
  sorts: ISSUE_SORTS,
  idOf: ({ id }) => id,
  view: (context, issue) => issueView(context.in(issue.repo), issue),
};

const repos: Kind<InRepo> = {
  all: (context) => context.visibleRepos.map((repo) => ({ repo })),
  texts: { name: ({ repo }) => repo.settings.name, description: ({ repo }) => repo.settings.description },
  qualifiers: {
    ...SCOPE,
    is: oneOf(VISIBILITY),
    archived: flag(({ repo }) => Boolean(repo.settings.archived)),
    language: named(({ repo }) => [repo.settings.language]),
    topic: named(({ repo }) => repo.settings.topics ?? []),
    created: dated(({ repo }) => repo.settings.created_at),
    pushed: dated(({ repo }) => repo.settings.pushed_at),
  },
  sorts: { updated: ({ repo }) => repo.settings.updated_at, stars: ({ repo }) => repo.settings.stargazers_count ?? 0 },
  idOf: ({ repo }) => repo.settings.id,
  view: (context, { repo }) => repoView(context.in(repo)),
};

const commits: Kind<InRepo<GitCommit>> = {
  all: (context) =>
    context.visibleRepos.flatMap((repo) => {
      const head = repo.branch();
      return head ? history(head).map((commit) => ({ ...commit, repo })) : [];
    }),
  texts: { message: ({ message }) => message },
  qualifiers: {
    ...SCOPE,
    is: oneOf(VISIBILITY),
    author: named(({ login }) => [login]),
    hash:
      (value) =>
      ({ sha }) =>
        sha.startsWith(value),
    merge: flag(({ parents }) => parents.length > 1),
    "author-date": dated(({ author }) => author.date),
    "committer-date": dated(({ committer }) => committer.date),
  },
  sorts: { "committer-date": ({ committer }) => committer.date, "author-date": ({ author }) => author.date },
  idOf: ({ serial }) => serial,
  view: (context, commit) => ({
    ...commitView(context.in(commit.repo), commit),
    repository: repoView(context.in(commit.repo)),
  }),
};

const users: Kind<Account> = {
  all: ({ world }) => [...world.accounts.values()].filter(({ type }) => type !== "Bot"),
  texts: { login: ({ login }) => login },
  qualifiers: {
    type: oneOf({ user: ({ type }) => type === "User", org: ({ type }) => type === "Organization" }),
    created: dated(({ created_at }) => created_at),
  },
  sorts: { joined: ({ created_at }) => created_at },
  idOf: ({ login }) => login,
  view: (context, { login }) => context.user(login),
};

function searchOf<T>(kind: Kind<T>): Route {
  return route<SearchParams>(["q", "sort", "order", "advanced_search"], (context, { q, sort, order = "desc" }) => {
    const hits = kind.all(context).filter(parseSearch(q, kind, context));
    const { page, size } = pagingOf(context);
    if ((page - 1) * size >= CAP) throw new Refusal(422, "Only the first 1000 search results are available");
    const [usual = ""] = Object.keys(kind.sorts);
    const reachable = sorted(hits, orderOf(kind.sorts, sort ?? usual, sort ? order : "desc", kind.idOf)).slice(0, CAP);
    const { items, headers } = slice(context, reachable);
    const views = items.map((item) => ({ ...kind.view(context, item), score: 1 }));
    return ok({ total_count: hits.length, incomplete_results: false, items: views }, headers);
  });
}

export const search: Routes = {
  "search.issues": searchOf(issues),
  "search.repos": searchOf(repos),
  "search.commits": searchOf(commits),
  "search.users": searchOf(users),
};
