import { describe, expect, test } from "vitest";
import { recordEvents } from "../events.js";
import { each, refused, repo, setUp } from "../setting.js";

describe("settings", () => {
  test("environments have rules and branch policies, and a deployment makes one", async () => {
    const { github, seed } = setUp();
    const { repos } = github;
    const at = { repo, environment_name: "live/eu" };
    const reviewers = [{ type: "User", id: Number((await github.users.getAuthenticated()).id) }] as const;
    await repos.createOrUpdateEnvironment({ ...at, wait_timer: 5, reviewers });
    await refused(repos.createDeploymentBranchPolicy({ ...at, name: "v*" }), 404);
    const allow = (protected_branches: boolean) =>
      repos.createOrUpdateEnvironment({
        ...at,
        deployment_branch_policy: { protected_branches, custom_branch_policies: true },
      });
    await refused(allow(true), 422);
    await allow(false);
    expect((await repos.getEnvironment(at)).protection_rules).toMatchObject([
      { wait_timer: 5 },
      { reviewers: [{ reviewer: { login: "test-user" } }] },
      { type: "branch_policy" },
    ]);
    const add = async () => (await repos.createDeploymentBranchPolicy({ ...at, name: "v*", type: "tag" })).id as number;
    const policy = { ...at, branch_policy_id: await add() };
    await expect(add()).rejects.toThrow(new RegExp(`303.*/${policy.branch_policy_id}`));
    await repos.updateDeploymentBranchPolicy({ ...policy, name: "v1.*" });
    expect(await repos.getDeploymentBranchPolicy(policy)).toMatchObject({ name: "v1.*", type: "tag" });
    await repos.deleteDeploymentBranchPolicy(policy);
    expect(await repos.listDeploymentBranchPolicies(at).all()).toEqual([]);
    seed.addDeployment({ ref: "main", environment: "staging" });
    await repos.deleteAnEnvironment(at);
    expect(await each(repos.getAllEnvironments(repo), "name")).toEqual(["staging"]);
  });

  test("topics, properties, deploy keys and autolinks", async () => {
    const {
      github: { repos },
    } = setUp();
    const events = recordEvents(/^(repository|deploy_key)$/);
    await repos.replaceAllTopics({ repo, names: ["Oil", "oil", "gears"] });
    await refused(repos.replaceAllTopics({ repo, names: ["two words"] }), 422);
    expect([await repos.getAllTopics(repo).all(), (await repos.get(repo)).topics]).toEqual([
      ["oil", "gears"],
      ["oil", "gears"],
    ]);
    const properties = [{ property_name: "tier", value: "1" }];
    await repos.customPropertiesForReposCreateOrUpdateRepositoryValues({ repo, properties });
    expect(await repos.customPropertiesForReposGetRepositoryValues(repo).all()).toEqual(properties);

    const key = { repo, key_id: (await repos.createDeployKey({ repo, key: "ssh-ed25519 AAAA ci" })).id };
    await refused(repos.createDeployKey({ repo, key: "ssh-ed25519 AAAA" }), 422, "in use");
    expect(await repos.getDeployKey(key)).toMatchObject({ key: "ssh-ed25519 AAAA", title: "ci", read_only: false });
    expect(await each(repos.listDeployKeys(repo), "id")).toEqual([key.key_id]);
    await repos.deleteDeployKey(key);
    expect(await repos.listDeployKeys(repo).all()).toEqual([]);

    const fields = { repo, key_prefix: "T-", url_template: "https://example.com/<num>" };
    const link = { repo, autolink_id: (await repos.createAutolink(fields)).id };
    await refused(repos.createAutolink(fields), 422, "already_exists");
    expect(await repos.listAutolinks(repo).all()).toEqual([await repos.getAutolink(link)]);
    await repos.deleteAutolink(link);
    await refused(repos.getAutolink(link), 404);
    expect(events.map(({ name }) => name)).toEqual(["repository.edited", "deploy_key.created", "deploy_key.deleted"]);
  });

  test("the switches for security, and the settings for Actions", async () => {
    const {
      github: { repos, actions },
    } = setUp();
    const states = async () => [
      await repos.checkVulnerabilityAlerts(repo),
      (await repos.checkAutomatedSecurityFixes(repo)).enabled,
      (await repos.checkPrivateVulnerabilityReporting(repo)).enabled,
    ];
    const switches = ["VulnerabilityAlerts", "AutomatedSecurityFixes", "PrivateVulnerabilityReporting"];
    await refused(repos.enableAutomatedSecurityFixes(repo), 422);
    for (const name of switches) await repos[`enable${name}`](repo);
    expect(await states()).toEqual([true, true, true]);
    for (const name of switches) await repos[`disable${name}`](repo);
    expect(await states()).toEqual([false, false, false]);

    for (const [name, fields] of Object.entries({
      GithubActionsPermissionsRepository: { enabled: true, allowed_actions: "selected" },
      AllowedActionsRepository: { patterns_allowed: ["acme/*"] },
      GithubActionsDefaultWorkflowPermissionsRepository: { default_workflow_permissions: "write" },
      ArtifactAndLogRetentionSettingsRepository: { days: 7 },
      ForkPrContributorApprovalPermissionsRepository: { approval_policy: "all_external_contributors" },
      WorkflowAccessToRepository: { access_level: "organization" },
    })) {
      await actions[`set${name}`]({ repo, ...fields });
      expect(await actions[`get${name}`](repo)).toMatchObject(fields);
    }
  });
});
