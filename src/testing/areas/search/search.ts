import type { ContentFile } from "../../../index.js";
import { history } from "../../git/history.js";
import type { Entry, GitCommit } from "../../git/objects.js";
import { bytesOf, walk } from "../../git/trees.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { orderOf, type Sorts, sorted } from "../../server/order.js";
import { pagingOf, slice } from "../../server/paging.js";
import { remembered } from "../../server/remembered.js";
import { found, ok, Refusal } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import type { Account } from "../../state/world.js";
import { entryView } from "../git/content-views.js";
import { commitView } from "../git/views.js";
import { ISSUE_SORTS } from "../issues/lists.js";
import { mentionsIn } from "../issues/references.js";
import { type IssueRecord, issuesOf, type LabelRecord, labelsOf, openIssuesOf } from "../issues/state.js";
import { issueView, labelView } from "../issues/views.js";
import { commitsOf } from "../pulls/views.js";
import { reactionsOf } from "../reactions/state.js";
import { forksOf, listedRepoView, repoSummary, repoView } from "../repos/views.js";
import { followersOf } from "../users/state.js";
import { counted, dated, flag, type Grammar, named, oneOf, parseSearch, type Qualifier, type Test } from "./query.js";

interface Kind<T> extends Grammar<T> {
  all(context: Context, params: SearchParams): T[];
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
  search_type?: string;
  repository_id?: number;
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

/** Whether this is the last verdict of any reviewer. */
function hasVerdict({ pull }: IssueRecord, verdict: string): boolean {
  const verdicts = pull?.reviews.filter(({ state }) => !["PENDING", "COMMENTED"].includes(state)) ?? [];
  return [...new Map(verdicts.map(({ login, state }) => [login, state as string])).values()].includes(verdict);
}

function reactionsTo(issue: IssueRecord, content?: string): number {
  return reactionsOf(issue).filter((reaction) => reaction.content === (content ?? reaction.content)).length;
}

/** The names that `sort` has for reactions. */
const REACTION_SORTS = {
  "+1": "+1",
  "-1": "-1",
  smile: "laugh",
  thinking_face: "confused",
  heart: "heart",
  tada: "hooray",
};

const issues: Kind<IssueRecord> = {
  all: (context) => context.visibleRepos.flatMap((repo) => issuesOf(repo)),
  texts: {
    title: ({ title }) => title,
    body: ({ body }) => body,
    comments: ({ comments }) => comments.map(({ body }) => body).join("\n"),
    // A commit's id finds the pull requests that have it.
    commits: ({ pull }) =>
      pull &&
      [...commitsOf(pull), ...(pull.merge?.commits ?? [])].map(({ sha }) => `${sha} ${sha.slice(0, 7)}`).join(" "),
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
    type: (value, context) => oneOf(TYPE)(value, context) ?? named<IssueRecord>(({ type }) => [type])(value, context),
    no: oneOf({
      label: ({ labels }) => labels.length === 0,
      assignee: ({ assignees }) => assignees.length === 0,
      milestone: ({ milestone }) => !milestone,
    }),
    archived: flag(({ repo }) => Boolean(repo.settings.archived)),
    milestone: named(({ milestone }) => [milestone?.title]),
    mentions: named(mentionsIn),
    involves: named((issue) => [
      issue.login,
      ...issue.assignees,
      ...mentionsIn(issue),
      ...issue.comments.map(({ login }) => login),
    ]),
    reason: named(({ state_reason }) => [state_reason, state_reason?.replace("_", " ")]),
    comments: counted(({ comments }) => comments.length),
    reactions: counted(reactionsTo),
    review: oneOf({
      none: ({ pull }) => pull?.reviews.every(({ state }) => state === "PENDING") ?? false,
      approved: (issue) => hasVerdict(issue, "APPROVED") && !hasVerdict(issue, "CHANGES_REQUESTED"),
      changes_requested: (issue) => hasVerdict(issue, "CHANGES_REQUESTED"),
    }),
    "reviewed-by": named(({ pull }) => pull?.reviews.map(({ login }) => login) ?? []),
    "review-requested": named(({ pull }) => pull?.reviewers ?? []),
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
  sorts: {
    ...ISSUE_SORTS,
    reactions: reactionsTo,
    interactions: (issue) => reactionsTo(issue) + issue.comments.length,
    ...Object.fromEntries(
      Object.entries(REACTION_SORTS).map(([name, content]) => [
        `reactions-${name}`,
        (issue: IssueRecord) => reactionsTo(issue, content),
      ]),
    ),
  },
  idOf: ({ id }) => id,
  view: (context, issue) => issueView(context.in(issue.repo), issue),
};

const repos: Kind<InRepo> = {
  // Forks are found only on request.
  all: (context, { q }) => context.visibleRepos.flatMap((repo) => (!repo.parent || /\bfork:/.test(q) ? { repo } : [])),
  texts: { name: ({ repo }) => repo.settings.name, description: ({ repo }) => repo.settings.description },
  qualifiers: {
    ...SCOPE,
    is: oneOf(VISIBILITY),
    archived: flag(({ repo }) => Boolean(repo.settings.archived)),
    language: named(({ repo }) => [repo.settings.language]),
    stars: counted(({ repo }) => repo.settings.stargazers_count ?? 0),
    forks: counted(({ repo }) => forksOf(repo).length),
    template: flag(({ repo }) => Boolean(repo.settings.is_template)),
    fork: oneOf({ true: () => true, only: ({ repo }) => Boolean(repo.parent), false: ({ repo }) => !repo.parent }),
    topic: named(({ repo }) => repo.settings.topics ?? []),
    created: dated(({ repo }) => repo.settings.created_at),
    pushed: dated(({ repo }) => repo.settings.pushed_at),
  },
  sorts: {
    updated: ({ repo }) => repo.settings.updated_at,
    stars: ({ repo }) => repo.settings.stargazers_count ?? 0,
    forks: ({ repo }) => forksOf(repo).length,
    "help-wanted-issues": ({ repo }) =>
      [...openIssuesOf(repo)].filter(({ labels }) => labels.some(({ name }) => sameName(name, "help wanted"))).length,
  },
  idOf: ({ repo }) => repo.settings.id,
  view: (context, { repo }) => listedRepoView(context.in(repo)),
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
    committer: named(({ login }) => [login]),
    "author-name": named(({ author }) => [author.name]),
    "author-email": named(({ author }) => [author.email]),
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

type UserHit = Account & { followers: number; repositories: number };

const users: Kind<UserHit> = {
  all: ({ world }) =>
    [...world.accounts.values()]
      .filter(({ type }) => type !== "Bot")
      .map((account) => ({
        ...account,
        followers: followersOf(world, account).length,
        repositories: world.repos.filter(({ owner }) => owner === account.login).length,
      })),
  texts: { login: ({ login }) => login },
  qualifiers: {
    type: oneOf({ user: ({ type }) => type === "User", org: ({ type }) => type === "Organization" }),
    followers: counted(({ followers }) => followers),
    repos: counted(({ repositories }) => repositories),
    created: dated(({ created_at }) => created_at),
  },
  sorts: {
    joined: ({ created_at }) => created_at,
    followers: ({ followers }) => followers,
    repositories: ({ repositories }) => repositories,
  },
  idOf: ({ login }) => login,
  view: (context, { login }) => context.user(login),
};

type FileHit = InRepo<{ path: string; entry: Entry; commit: GitCommit }>;

const LARGEST_INDEXED = 384 * 1024;

const code: Kind<FileHit> = {
  all(context) {
    if (context.caller === undefined) throw new Refusal(401, "Requires authentication");
    return context.visibleRepos.flatMap((repo) => {
      const commit = repo.branch();
      const files = commit
        ? [...walk(commit.tree)].filter(([, entry]) => (bytesOf(entry)?.length ?? Infinity) < LARGEST_INDEXED)
        : [];
      return files.map(([path, entry]) => ({ repo, path, entry, commit: commit as GitCommit }));
    });
  },
  texts: { file: ({ entry }) => new TextDecoder().decode(bytesOf(entry)), path: ({ path }) => path },
  qualifiers: {
    ...SCOPE,
    path:
      (value) =>
      ({ path }) =>
        value === "/" ? !path.includes("/") : path.startsWith(`${value.replace(/^\/|\/$/g, "")}/`),
    filename: named(({ path }) => [path.split("/").at(-1), /([^/.]+)\.[^/]*$/.exec(path)?.[1]]),
    extension: named(({ path }) => [/\.([^./]+)$/.exec(path)?.[1]]),
    size: counted(({ entry }) => bytesOf(entry)?.length ?? 0),
  },
  sorts: { indexed: ({ commit }) => commit.committer.date },
  idOf: ({ path }) => path,
  view(context, { repo, path, entry, commit }) {
    const { name, sha, url, git_url, html_url } = entryView(context.in(repo), commit.sha, path, entry) as ContentFile;
    return { name, path, sha, url, git_url, html_url, repository: repoSummary(context, repo) };
  },
};

const labels: Kind<InRepo<LabelRecord>> = {
  all({ visibleRepos }, { repository_id }) {
    const repo = found(visibleRepos.find(({ settings }) => settings.id === repository_id));
    return labelsOf(repo).map((label) => ({ ...label, repo }));
  },
  texts: { name: ({ name }) => name, description: ({ description }) => description },
  qualifiers: {},
  // The fake keeps no times for labels.
  sorts: { created: ({ id }) => id, updated: ({ id }) => id },
  idOf: ({ id }) => id,
  view: (context, { repo, ...label }) => labelView(context.in(repo), label),
};

/** Every hit, in order. */
function hitsOf<T>(kind: Kind<T>, context: Context, params: SearchParams): T[] {
  const { test, sort: inQuery } = parseSearch(params.q, kind, context, String(params.advanced_search) === "true");
  const [, querySort, queryOrder] = /^(.+?)(?:-(asc|desc))?$/.exec(inQuery ?? "") ?? [];
  const { sort = querySort, order = queryOrder ?? "desc" } = params;
  const [usual = ""] = Object.keys(kind.sorts);
  return sorted(
    kind.all(context, params).filter(test),
    orderOf(kind.sorts, sort ?? usual, sort ? order : "desc", kind.idOf),
  );
}

export function findIssues(context: Context, params: SearchParams): IssueRecord[] {
  return hitsOf(issues, context, params);
}

export function findRepos(context: Context, params: SearchParams): RepoState[] {
  return hitsOf(repos, context, params).map(({ repo }) => repo);
}

export function findLogins(context: Context, params: SearchParams): string[] {
  return hitsOf(users, context, params).map(({ login }) => login);
}

function searchOf<T>(kind: Kind<T>, knows: (keyof SearchParams)[] = [], envelope: object = {}): Route {
  return route<SearchParams>(["q", "sort", "order", ...knows], (context, params) => {
    const hits = remembered(context, () => hitsOf(kind, context, params));
    const { page, size } = pagingOf(context);
    if ((page - 1) * size >= CAP) throw new Refusal(422, "Only the first 1000 search results are available");
    const { items, headers } = slice(context, hits.slice(0, CAP));
    const views = items.map((item) => ({ ...kind.view(context, item), score: 1 }));
    return ok({ total_count: hits.length, incomplete_results: false, ...envelope, items: views }, headers);
  });
}

export const search: Routes = {
  // GitHub may answer any `search_type` with a lexical search, and says so. Here it always does.
  "search.issues": searchOf(issues, ["advanced_search", "search_type"], { search_type: "lexical" }),
  "search.repos": searchOf(repos),
  "search.commits": searchOf(commits),
  "search.users": searchOf(users),
  "search.code": searchOf(code),
  "search.labels": searchOf(labels, ["repository_id"]),
};
