import { Octokit } from "@octokit/rest";
import { hubwright } from "hubwright/octokit";
import { withOctokit } from "./with-octokit.js";
import { baseUrl, perform } from "./work.js";

// Reads are counted as usual, but the benchmark sends far more than GitHub would allow.
const options = { auth: "benchmark-token", baseUrl, hubwright: { rateLimit: { readsPerMinute: 1_000_000 } } };

await perform(withOctokit(new (Octokit.plugin(hubwright))(options)));
