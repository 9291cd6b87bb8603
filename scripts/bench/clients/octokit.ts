import { Octokit } from "octokit";
import { withOctokit } from "./with-octokit.js";
import { baseUrl, perform } from "./work.js";

// The two packages have the same methods, typed from different releases of the description.
const octokit: unknown = new Octokit({ auth: "benchmark-token", baseUrl });

await perform(withOctokit(octokit as Parameters<typeof withOctokit>[0]));
