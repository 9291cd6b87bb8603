import type { ReposCreateCommitStatusParams, ReposGetCombinedStatusForRefParams } from "../../../index.js";
import { contains } from "../../git/history.js";
import { type GitCommit, peel } from "../../git/objects.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged, slice } from "../../server/paging.js";
import { checkChoice, checkLength, checkWebUrl, created, found, ok, validationFailed } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { emit } from "../events.js";
import { protectionAsked } from "../git/branches.js";
import { commitAt } from "../git/commits.js";
import { commitView } from "../git/views.js";
import { repoView } from "../repos/views.js";
import { currentStatuses, type StatusRecord, statusesOf } from "./state.js";
import { statusView } from "./views.js";

const MOST_PER_CONTEXT = 1000;
const MOST_BRANCHES = 10;

function isProtected(context: Context, branch: string): boolean {
  const question: { branch: string; protection?: object } = { branch };
  context.fire(protectionAsked, question);
  return question.protection !== undefined;
}

function emitStatus(context: Context, commit: GitCommit, status: StatusRecord): void {
  emit(context, "status", undefined, () => {
    const { repo, place } = context;
    const { node_id, url, creator, ...fields } = statusView(context, status);
    const branches = [...repo.git.refs].flatMap(([ref, object]) => {
      const tip = peel(object);
      if (!ref.startsWith("heads/") || !tip || !contains(tip, commit)) return [];
      return {
        name: ref.slice("heads/".length),
        commit: { sha: tip.sha, url: `${place.api}/commits/${tip.sha}` },
        protected: isProtected(context, ref.slice("heads/".length)),
      };
    });
    return {
      ...fields,
      sha: commit.sha,
      name: repo.fullName,
      commit: commitView(context, commit),
      branches: branches.slice(0, MOST_BRANCHES),
    };
  });
}

export const statuses: Routes = {
  "repos.createCommitStatus": route<ReposCreateCommitStatusParams>(
    ["state", "context", "description", "target_url"],
    (context, params) => {
      const { state, description, target_url } = params;
      const name = params.context ?? "default";
      const commit = commitAt(context, params.sha);
      const { sha } = commit;
      checkChoice("state", state, ["error", "failure", "pending", "success"]);
      checkLength("Status", "description", description, 140);
      checkLength("Status", "context", name, 255);
      checkWebUrl("Status", "target_url", target_url);
      const all = statusesOf(context.repo);
      if (all.filter((other) => other.sha === sha && sameName(other.context, name)).length >= MOST_PER_CONTEXT) {
        throw validationFailed(
          "Status",
          undefined,
          "custom",
          "This SHA and context has reached the maximum number of statuses.",
        );
      }
      const status = { ...context.made(), sha, state, context: name, description, target_url };
      all.unshift(status);
      emitStatus(context, commit, status);
      return created(statusView(context, status));
    },
  ),

  "repos.listCommitStatusesForRef": route<ReposGetCombinedStatusForRefParams>([], (context, { ref }) => {
    const { sha } = found(context.repo.resolve(ref));
    const all = statusesOf(context.repo).filter((status) => status.sha === sha);
    return paged(context, all, (status) => statusView(context, status));
  }),

  "repos.getCombinedStatusForRef": route<ReposGetCombinedStatusForRefParams>([], (context, { ref }) => {
    const { sha } = found(context.repo.resolve(ref), "Ref not found");
    const all = currentStatuses(context.repo, sha);
    const has = (...states: string[]): boolean => all.some(({ state }) => states.includes(state));
    const { items, headers } = slice(context, all);
    const commit_url = `${context.place.api}/commits/${sha}`;
    const json = {
      state: has("error", "failure") ? "failure" : has("pending") || all.length === 0 ? "pending" : "success",
      statuses: items.map((status) => ({ ...statusView(context, status), creator: undefined })),
      sha,
      total_count: all.length,
      repository: repoView(context),
      commit_url,
      url: `${commit_url}/status`,
    };
    return ok(json, headers);
  }),
};
