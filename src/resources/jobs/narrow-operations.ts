// What a method needs of another resource, with only the fields that it reads. The generated
// operations come a resource at a time, and would bring all of its schemas into a bundle.
import type { Operation } from "../../client/contracts/operation.js";
import * as s from "../../models/shapes.js";
import type { Job } from "./job.js";

const textOrNull = (): s.Schema => s.nullable(s.string());

export const LIST_CHECK_RUNS: Operation = {
  id: "checks/list-for-ref",
  route: "GET /repos/{owner}/{repo}/commits/{+ref}/check-runs",
  query: ["per_page", "page"],
  items: "check_runs",
  reply: /* @__PURE__ */ s.model(() => {
    const run = s.object({
      id: s.number(),
      name: s.string(),
      status: s.string(),
      conclusion: textOrNull(),
      completed_at: textOrNull(),
      html_url: textOrNull(),
      details_url: textOrNull(),
      check_suite: s.optional(s.nullable(s.object({ id: s.number() }))),
    });
    return s.object({ total_count: s.number(), check_runs: s.array(run) });
  }),
};

export const LIST_WORKFLOW_RUNS: Operation = {
  id: "actions/list-workflow-runs-for-repo",
  route: "GET /repos/{owner}/{repo}/actions/runs",
  query: ["head_sha", "per_page", "page"],
  items: "workflow_runs",
  reply: /* @__PURE__ */ s.model(() => {
    const run = s.object({
      id: s.number(),
      workflow_id: s.number(),
      check_suite_id: s.optional(s.number()),
      status: textOrNull(),
      conclusion: textOrNull(),
      event: s.optional(s.string()),
      head_branch: s.optional(textOrNull()),
      run_attempt: s.optional(s.number()),
      run_started_at: s.optional(s.string()),
    });
    return s.object({ total_count: s.number(), workflow_runs: s.array(run) });
  }),
};

export const GET_COMMIT_SHA: Operation = {
  id: "repos/get-commit",
  route: "GET /repos/{owner}/{repo}/commits/{+ref}",
  query: ["per_page"],
  formats: { ref: "commit" },
  reply: /* @__PURE__ */ s.model(() => s.object({ sha: s.string() })),
};

export const LIST_RUN_JOBS: Operation = {
  id: "actions/list-jobs-for-workflow-run",
  route: "GET /repos/{owner}/{repo}/actions/runs/{run_id}/jobs",
  query: ["filter", "per_page", "page"],
  items: "jobs",
  reply: /* @__PURE__ */ s.model(() => {
    const job = s.object({
      id: s.number(),
      name: s.string(),
      run_attempt: s.optional(s.number()),
      completed_at: textOrNull(),
    });
    return s.object({ total_count: s.number(), jobs: s.array(job) });
  }),
};

export const GET_APP: Operation = {
  id: "apps/get-by-slug",
  route: "GET /apps/{app_slug}",
  reply: /* @__PURE__ */ s.model(() => s.object({ id: s.number() })),
};

export const GET_BLOB: Operation = {
  id: "git/get-blob",
  route: "GET /repos/{owner}/{repo}/git/blobs/{file_sha}",
  reply: /* @__PURE__ */ s.model(() => s.object({ content: s.string() })),
};

export const GET_TREE: Operation = {
  id: "git/get-tree",
  route: "GET /repos/{owner}/{repo}/git/trees/{+tree_sha}",
  query: ["recursive"],
  formats: { tree_sha: "commit" },
  reply: /* @__PURE__ */ s.model(() => {
    const entry = s.object({ path: s.string(), mode: s.string(), sha: s.string(), size: s.optional(s.number()) });
    return s.object({ truncated: s.boolean(), tree: s.array(entry) });
  }),
};

export const GET_OWN_LOGIN: Operation = {
  id: "users/get-authenticated",
  route: "GET /user",
  reply: /* @__PURE__ */ s.model(() => s.object({ login: s.string() })),
};

export const GET_OWN_APP: Operation = {
  id: "apps/get-authenticated",
  route: "GET /app",
  reply: /* @__PURE__ */ s.model(() => s.object({ slug: s.optional(s.string()) })),
};

export const QUERY: Operation = {
  id: "graphql",
  route: "POST ",
  host: "graphql",
  body: ["query"],
  safe: true,
  reply: s.unknown,
};

export const GET_JOINING_DATE: Operation = {
  id: "users/get-by-username",
  route: "GET /users/{username}",
  reply: /* @__PURE__ */ s.model(() => s.object({ created_at: s.string() })),
};

const GET_REPOSITORY: Operation = {
  id: "repos/get",
  route: "GET /repos/{owner}/{repo}",
  reply: /* @__PURE__ */ s.model(() => s.object({ full_name: s.string(), default_branch: s.string() })),
};

export interface RepositoryNames {
  full_name: string;
  default_branch: string;
}

export function readRepository(job: Job): Promise<RepositoryNames> {
  return job.call(GET_REPOSITORY, {});
}

export const LIST_COMPARED_COMMITS: Operation = {
  id: "repos/compare-commits",
  route: "GET /repos/{owner}/{repo}/compare/{+base}...{+head}",
  query: ["per_page", "page"],
  items: "commits",
  total: "total_commits",
  reply: /* @__PURE__ */ s.model(() =>
    s.object({
      behind_by: s.number(),
      total_commits: s.number(),
      commits: s.array(s.object({ sha: s.string(), node_id: s.string() })),
    }),
  ),
};
