// What a job needs of another resource, with only the fields that it reads. The generated
// operations come a resource at a time, and would bring all of its schemas into a bundle.
import type { Operation } from "../../client/contracts/operation.js";
import * as s from "../../models/shapes.js";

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
    });
    return s.object({ total_count: s.number(), check_runs: s.array(run) });
  }),
};

export const GET_TREE: Operation = {
  id: "git/get-tree",
  route: "GET /repos/{owner}/{repo}/git/trees/{+tree_sha}",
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

export const GET_JOINING_DATE: Operation = {
  id: "users/get-by-username",
  route: "GET /users/{username}",
  reply: /* @__PURE__ */ s.model(() => s.object({ created_at: s.string() })),
};
