// Deploys a commit, and records on GitHub how that went.
import { setTimeout } from "node:timers/promises";
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "", GITHUB_SHA: ref = "" } = process.env;

// A cancelled workflow sends SIGINT. The deployment is then marked `error`, and not left in progress.
const cancelled = new AbortController();
process.once("SIGINT", () => cancelled.abort());

const { deployment, reportError } = await github.deployments.run(
  // GitHub would otherwise want every check to have passed, and in a workflow this job is one of them.
  { repo, ref, environment: "staging", required_contexts: [] },
  async (_deployment, { signal }) => {
    await setTimeout(100, undefined, { signal }); // Your deploy goes here.
    return { environment_url: "https://staging.example.com" };
  },
  { signal: cancelled.signal },
);
if (reportError) console.warn(`Deployed, but GitHub was not told: ${reportError.message}`);

const { state } = await github.deployments.waitFor({ repo, deployment_id: deployment.id }, { maxWait: 60_000 });
const live = await github.deployments.current({ repo, environment: "staging" });
console.log(
  `Deployment ${deployment.id}: ${state}. ${live?.deployment.sha} is live at ${live?.status.environment_url}`,
);
