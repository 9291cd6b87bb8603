import { Octokit } from "@octokit/rest";
import { hubwright } from "hubwright/octokit";
import { withOctokit } from "./with-octokit.js";
import { baseUrl, perform } from "./work.js";

await perform(withOctokit(new (Octokit.plugin(hubwright))({ auth: "benchmark-token", baseUrl })));
