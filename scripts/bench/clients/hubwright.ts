import { Client } from "hubwright";
import { baseUrl, perform } from "./work.js";

// Reads are counted as usual, but the benchmark sends far more than GitHub would allow.
const github = new Client("benchmark-token", { baseUrl, rateLimit: { readsPerMinute: 1_000_000 } });

await perform({
  getRepository: (repo) => github.repos.get({ owner: "acme", repo }),
  iterateIssues: (repo, per_page) => github.issues.list({ owner: "acme", repo, per_page }),
  mapIssues: (repo) =>
    github.issues.list({ owner: "acme", repo }, { stable: true }).map(async (issue) => issue, { concurrency: 8 }),
  collectIssues: (repo, concurrency) => github.issues.list({ owner: "acme", repo }).all({ concurrency }),
});
