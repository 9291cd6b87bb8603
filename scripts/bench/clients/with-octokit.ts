import type { Octokit } from "@octokit/rest";
import type { Contender } from "./work.js";

export function withOctokit({ rest, paginate }: Pick<Octokit, "rest" | "paginate">): Contender {
  return {
    getRepository: async (repo) => (await rest.repos.get({ owner: "acme", repo })).data,
    async *iterateIssues(repo, per_page) {
      const params = { owner: "acme", repo, ...(per_page && { per_page }) };
      for await (const { data } of paginate.iterator(rest.issues.listForRepo, params)) yield* data;
    },
    collectIssues: (repo) => paginate(rest.issues.listForRepo, { owner: "acme", repo, per_page: 100 }),
  };
}
