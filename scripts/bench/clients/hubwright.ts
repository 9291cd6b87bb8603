import { Client } from "hubwright";
import { baseUrl, perform } from "./work.js";

const github = new Client("benchmark-token", { baseUrl });

await perform({
  getRepository: (repo) => github.repos.get({ owner: "acme", repo }),
  iterateIssues: (repo, per_page) => github.issues.list({ owner: "acme", repo, per_page }),
  collectIssues: (repo) => github.issues.list({ owner: "acme", repo }).all({ concurrency: 4 }),
});
