import type { PullsCreateParams, PullsGetParams, PullsListParams, PullsUpdateParams } from "../../index.js";
import { type Context, type Routes, route } from "../server/context.js";
import { paged } from "../server/paging.js";
import { checkChoice, created, found, ok, Unsupported, validationFailed } from "../server/reply.js";
import { diffText } from "../state/diff.js";
import { history } from "../state/git.js";
import { type PullIssue, type PullRecord, sameName } from "../state/repository.js";
import { changeView, commitView } from "../views/commits.js";
import { changesOf, listedPullView, pullView } from "../views/pulls.js";
import { diffReply } from "./commits.js";
import { checkState, checkWording, hasState, openIssue, setState } from "./issues.js";
import { BY_TIME, orderOf, sorted } from "./order.js";

const MOST_COMMITS = 250;
const MOST_FILES = 3000;

export function pullAt({ repo }: Context, number: number): PullIssue {
  return found(repo.pulls.find((issue) => issue.number === number));
}

function sideOf({ repo }: Context, field: "head" | "base", name: string): PullRecord["head"] {
  const [owner, branch] = name.includes(":") ? name.split(":") : [repo.owner, name];
  if (!sameName(owner ?? "", repo.owner)) throw new Unsupported("pull requests from forks");
  const ref = branch?.replace(/^refs\/heads\//, "") ?? "";
  const commit = repo.branch(ref);
  if (commit) return { ref, commit };
  throw validationFailed("PullRequest", field, "invalid", `Proposed ${field} branch '${ref}' was not found`);
}

function checkPair({ repo }: Context, { head, base }: Pick<PullRecord, "head" | "base">, self?: PullIssue): void {
  const isTwin = (other: PullIssue): boolean =>
    other !== self && !other.closed && other.pull.head.ref === head.ref && other.pull.base.ref === base.ref;
  const fault = repo.pulls.some(isTwin)
    ? `A pull request already exists for ${repo.owner}:${head.ref}.`
    : history(head.commit, base.commit).length === 0 && `No commits between ${base.ref} and ${head.ref}`;
  if (fault) throw validationFailed("PullRequest", undefined, "custom", fault);
}

export const pulls: Routes = {
  "pulls.list": route<PullsListParams>(["state", "head", "base", "sort", "direction"], (context, params) => {
    const { state = "open", head, base, sort = "created", direction = sort === "created" ? "desc" : "asc" } = params;
    checkChoice("state", state, ["open", "closed", "all"]);
    // GitHub's answer to this is a known trap, and not one for a test to rely on.
    if (head && !head.includes(":")) throw new Unsupported('a "head" filter that is not "owner:branch"');
    const all = context.repo.pulls.filter(
      (issue) =>
        hasState(issue, state) &&
        (!head || sameName(head, `${context.repo.owner}:${issue.pull.head.ref}`)) &&
        (!base || base === issue.pull.base.ref),
    );
    const order = orderOf<PullIssue>(BY_TIME, sort, direction, ({ id }) => id);
    return paged(context, sorted(all, order), (issue) => listedPullView(context, issue));
  }),

  "pulls.get": route<PullsGetParams>([], (context, { pull_number }) =>
    ok(pullView(context, pullAt(context, pull_number))),
  ),

  "pulls.getDiff": route<PullsGetParams>([], (context, { pull_number }) =>
    diffReply(diffText(changesOf(pullAt(context, pull_number).pull))),
  ),

  "pulls.create": route<PullsCreateParams>(
    ["title", "head", "base", "body", "draft", "maintainer_can_modify"],
    (context, params) => {
      const { title = "", body, draft = false, maintainer_can_modify = false } = params;
      checkWording("PullRequest", title, body);
      const sides = { head: sideOf(context, "head", params.head), base: sideOf(context, "base", params.base) };
      checkPair(context, sides);
      const pull = { id: context.world.nextId(), ...sides, draft, maintainer_can_modify, reviewers: [], reviews: [] };
      return created(pullView(context, Object.assign(openIssue(context, title, body), { pull })));
    },
  ),

  "pulls.update": route<PullsUpdateParams>(
    ["title", "body", "state", "base", "maintainer_can_modify"],
    (context, params) => {
      const issue = pullAt(context, params.pull_number);
      const { pull } = issue;
      const {
        title = issue.title,
        body = issue.body,
        state,
        maintainer_can_modify = pull.maintainer_can_modify,
      } = params;
      checkWording("PullRequest", title, body);
      checkState(issue, state, context);
      if (params.base !== undefined && issue.closed) {
        throw validationFailed(
          "PullRequest",
          "base",
          "invalid",
          "Cannot change the base branch of a closed pull request.",
        );
      }
      const base = params.base === undefined ? pull.base : sideOf(context, "base", params.base);
      if (base.ref !== pull.base.ref || (issue.closed && state === "open"))
        checkPair(context, { ...pull, base }, issue);
      Object.assign(pull, { base, maintainer_can_modify });
      Object.assign(issue, { title, body: body || null, updated_at: context.now });
      setState(context, issue, state);
      return ok(pullView(context, issue));
    },
  ),

  "pulls.listFiles": route<PullsGetParams>([], (context, { pull_number }) => {
    const { pull } = pullAt(context, pull_number);
    return paged(context, changesOf(pull).slice(0, MOST_FILES), (change) =>
      changeView(context, pull.head.commit, change),
    );
  }),

  "pulls.listCommits": route<PullsGetParams>([], (context, { pull_number }) => {
    const { head, base } = pullAt(context, pull_number).pull;
    const all = history(head.commit, base.commit).reverse().slice(0, MOST_COMMITS);
    return paged(context, all, (commit) => commitView(context, commit));
  }),
};
