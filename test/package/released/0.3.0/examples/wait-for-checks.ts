// Waits for a commit's checks, and fails if one does.
import { ChecksFailedError, Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "", GITHUB_SHA: ref = "", GITHUB_JOB: job = "" } = process.env;

try {
  // In a workflow this job is itself a check on the commit, and would wait for its own end.
  const checks = await github.repos.waitForChecks({ repo, ref, ignore: [job] }, { maxWait: 15 * 60_000 });
  console.log(`Passed: ${checks.map(({ name }) => name).join(", ")}`);
} catch (error) {
  if (!(error instanceof ChecksFailedError)) throw error;
  for (const { name, detail, url } of error.failed) console.error(`${name}: ${detail} ${url ?? ""}`);
  process.exitCode = 1;
}
