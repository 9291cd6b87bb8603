import { Octokit } from "@octokit/rest";
import { withOctokit } from "./with-octokit.js";
import { baseUrl, perform } from "./work.js";

await perform(withOctokit(new Octokit({ auth: "benchmark-token", baseUrl })));
