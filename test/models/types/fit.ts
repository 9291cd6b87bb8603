// What one call gives, the next takes. Compiled by types.test.ts, and never run.
import type {
  Client,
  Commit,
  Issue,
  IssueEventForIssue,
  Label,
  MinimalRepository,
  Repository,
  SimpleUser,
  Team,
} from "hubwright";
import { expectTypeOf } from "vitest";

declare const github: Client;
declare const text: string;
const repo = "acme/widget";
const issue_number = 1;

// Numbers, strings and lists in a URL
for await (const { id } of github.activity.listNotificationsForAuthenticatedUser()) {
  github.activity.markThreadAsRead({ thread_id: id });
}
const milestone = await github.issues.getMilestone({ repo, milestone_number: 1 });
github.issues.list({ repo, milestone: milestone.number, labels: ["a", "b"], state: milestone.state });
github.issues.updateMilestone({ repo, milestone_number: 2, due_on: milestone.due_on });
github.issues.list({ repo, milestone: "none", labels: "a,b" });
github.dependabot.listAlertsForRepo({ repo, severity: ["high", "critical"] });
for await (const { token_id } of github.orgs.listPatGrants({ org: "acme" })) {
  github.orgs.listPatGrantRequests({ org: "acme", token_id: [token_id] });
}

// Enums
const issue = await github.issues.get({ repo, issue_number });
github.issues.update({ repo, issue_number, state: issue.state, state_reason: issue.state_reason });
const { tree } = await github.git.getTree({ repo, tree_sha: "main", recursive: true });
github.git.createTree({ repo, tree });
github.git.createTree({ repo, tree: [...tree.filter(({ type }) => type === "blob"), { path: "a", mode: "100644" }] });
for await (const { number, state } of github.pulls.list(repo))
  github.pulls.update({ repo, pull_number: number, state });
const { visibility, squash_merge_commit_title } = await github.repos.get(repo);
github.repos.update({ repo, visibility, squash_merge_commit_title });
for await (const { state } of github.repos.listCommitStatusesForRef({ repo, ref: "main" })) {
  github.repos.createCommitStatus({ repo, sha: "abc", state });
}
const { rules, enforcement } = await github.repos.getOrgRuleset({ org: "acme", ruleset_id: 1 });
github.repos.updateOrgRuleset({ org: "acme", ruleset_id: 1, rules, enforcement });
const { protection_rules = [] } = await github.repos.getEnvironment({ repo, environment_name: "staging" });
for (const { reviewers: given = [] } of protection_rules) {
  const reviewers = given.map(({ type, reviewer }) => ({ type, id: reviewer?.id }));
  github.repos.createOrUpdateEnvironment({ repo, environment_name: "production", reviewers });
}
for await (const { reviewers } of github.actions.getPendingDeploymentsForRun({ repo, run_id: 1 })) {
  for (const { type, reviewer } of [...reviewers, ...(protection_rules[0]?.reviewers ?? [])]) {
    expectTypeOf(reviewer?.login).toEqualTypeOf<string | undefined>();
    if (type === "User" && reviewer) expectTypeOf(reviewer).toExtend<SimpleUser>();
    else if (type === "Team" && reviewer) expectTypeOf(reviewer).toExtend<Team>();
  }
}
expectTypeOf<string>().toExtend<Issue["state"]>();
// @ts-expect-error a misspelt value is still refused
github.issues.update({ repo, issue_number, state: "clsoed" });
// @ts-expect-error and so is any string
github.issues.update({ repo, issue_number, state: text });
// @ts-expect-error also inside a body
github.git.createTree({ repo, tree: [{ path: "a", mode: "644" }] });

// Search hits and events
for await (const hit of github.search.issues({ q: "bug" })) {
  expectTypeOf(hit).toExtend<Issue>();
  github.issues.update({ repo, issue_number, state: hit.state });
}
for await (const hit of github.search.repos({ q: "a" })) expectTypeOf(hit).toExtend<Repository & MinimalRepository>();
for await (const hit of github.search.commits({ q: "a" })) expectTypeOf(hit).toExtend<Commit>();
for await (const hit of github.search.users({ q: "a" })) expectTypeOf(hit).toExtend<SimpleUser>();
for await (const hit of github.search.labels({ q: "a", repository_id: 1 })) expectTypeOf(hit).toExtend<Label>();
for await (const event of github.issues.listEventsForRepo(repo)) {
  expectTypeOf(event).toExtend<IssueEventForIssue>();
  if (event.label) github.issues.removeLabel({ repo, issue_number, name: event.label.name });
}

// What GitHub takes beyond its description
github.repos.updateBranchProtection({
  repo,
  branch: "main",
  required_status_checks: { strict: true, checks: [{ context: "test" }] },
  enforce_admins: true,
  required_pull_request_reviews: null,
  restrictions: null,
});
github.repos.update({ repo, has_discussions: true });
github.repos.createInOrg({ org: "acme", name: "widget", has_discussions: true });
github.repos.createOrUpdateEnvironment({ repo, environment_name: "production", can_admins_bypass: false });
github.orgs.listOrgRoles({ org: "acme", per_page: 100 });
github.codeScanning.listAlertsForRepo({ repo, pr: 7, severity: "high" });

// A deployment's payload
const { sha: deployed, payload } = await github.deployments.get({ repo, deployment_id: 1 });
github.deployments.create({ repo, ref: deployed, payload });
github.deployments.run({ repo, ref: deployed, payload }, () => {});
