// The uses that write, or need a second night. They run on the fake alone.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ChecksFailedError, type Client, fileCache, WriteRefusedError } from "hubwright";
import { FakeGitHub } from "hubwright/testing";
import { say } from "./tour.js";

const repo = "acme/widget";

export async function loop(): Promise<void> {
  const fake = new FakeGitHub();
  const widget = fake.addRepo(repo);
  const github = fake.client();

  say("Loop: delete each of 250 old previews, while their pages move");
  for (let count = 0; count < 250; count++) widget.addDeployment({ environment: "preview", state: "inactive" });
  const previews = github.deployments.list({ repo, environment: "preview" });
  let deleted = 0;
  for await (const { id } of previews) {
    await github.deployments.delete({ repo, deployment_id: id });
    deleted++;
  }
  say(`  ${deleted} deleted, ${await previews.count()} left`);

  say("Loop: sync 120 issues, and then only what has changed");
  for (let day = 1; day <= 120; day++) widget.addIssue({ created_at: new Date(Date.UTC(2025, 0, day)) });
  let from: string | undefined;
  const sync = async (when: string): Promise<void> => {
    const changes = github.issues.listChanged({ repo, from });
    const before = fake.requests.length;
    say(`  ${when}: issues ${(await changes.all()).length}, requests ${fake.requests.length - before}`);
    from = changes.checkpoint;
  };
  await sync("first run");
  await github.issues.close({ repo, issue_number: 7 });
  await sync("after #7 was closed");
}

export async function deploy(): Promise<void> {
  const fake = new FakeGitHub();
  const widget = fake.addRepo(repo);
  const github = fake.client();
  const production = { repo, environment: "production" };
  const versions = new Map<string | undefined, string>();
  const ship = (client: Client, ref: string): Promise<unknown> =>
    client.deployments.run({ ...production, ref, required_contexts: [] }, () => say(`  ${versions.get(ref)} shipped`));

  say("Deploy: ship each commit whose tests pass");
  for (const version of ["v1", "v2", "v3", "v4"]) {
    const ref = widget.addCommit({ message: version });
    versions.set(ref, version);
    widget.addCheckRun({ ref, name: "test", conclusion: version === "v4" ? "failure" : "success" });
    try {
      await github.repos.waitForChecks({ repo, ref, only: ["test"] });
      await ship(github, ref);
    } catch (error) {
      if (!(error instanceof ChecksFailedError)) throw error;
      say(`  ${version} held back: ${error.checks.map(({ name, detail }) => `${name} is a ${detail}`)}`);
    }
  }

  say("Deploy: roll back as a dry run, and then twice for real");
  for (const client of [fake.client({ allowWrite: false }), github, github]) {
    const target = await client.deployments.previous(production);
    await ship(client, target?.deployment.sha ?? "").catch((error) => {
      if (!(error instanceof WriteRefusedError)) throw error;
      say(`  would ship ${versions.get(target?.deployment.sha)}, by ${error.write.operation}`);
    });
  }
}

export async function inspectQuota(): Promise<void> {
  say("Quota: read 50 repositories on two nights, each with a new client and a new token");
  const fake = new FakeGitHub();
  const names = Array.from({ length: 50 }, (_, index) => `acme/part-${index}`);
  for (const name of names) fake.addRepo(name);
  const folder = mkdtempSync(join(tmpdir(), "hubwright-demo-"));
  const audit = async (night: string): Promise<void> => {
    const github = fake.client({ auth: `token-of-${night}`, cache: fileCache(folder), cacheScope: "audit" });
    for (const name of names) await github.repos.get(name);
    for (const { operation, requests, cached, spent } of github.rateLimit.usage().operations)
      say(`  ${night}: ${requests} requests of ${operation}, ${cached} unchanged, ${spent} spent`);
  };
  try {
    await audit("Monday");
    await fake.client().repos.update({ repo: "acme/part-7", description: "Changed" });
    await audit("Tuesday");
  } finally {
    rmSync(folder, { recursive: true });
  }
}
