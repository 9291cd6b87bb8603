import { describe, expect, test } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

const org = "acme";
const main = { repo, branch: "main" };
const bare = {
  ...main,
  required_status_checks: null,
  enforce_admins: false,
  required_pull_request_reviews: null,
  restrictions: null,
};

function setUpBranches() {
  const base = setUp({}, { tokens: { a: "alice", b: "bob" } });
  const first = base.seed.sha();
  base.seed.addCommit({ files: { "a.txt": "a" } });
  const pull = { repo, pull_number: base.seed.addPullRequest({ title: "Oil", head: "oil" }).number };
  return { ...base, first, pull, alice: base.client({ auth: "a" }), bob: base.client({ auth: "b" }) };
}

const write = (github, path: string, branch = "main") =>
  github.repos.createOrUpdateFileContents({ repo, path, branch, message: path, content: "" });

describe("protection", () => {
  test("a protected branch refuses pushes and merges until its checks and reviews pass", async () => {
    const { github, alice, bob, seed, first, pull } = setUpBranches();
    await refused(github.repos.getBranchProtection(main), 404, "Branch not protected");
    await github.repos.updateBranchProtection({
      ...bare,
      required_status_checks: { strict: true, contexts: ["ci"] },
      required_pull_request_reviews: { dismiss_stale_reviews: true },
      required_linear_history: true,
    });
    expect((await github.repos.getBranch(main)).protection.required_status_checks?.contexts).toEqual(["ci"]);
    expect((await github.pulls.get(pull)).mergeable_state).toBe("blocked");
    await refused(write(alice, "b.txt"), 409, "through a pull request");
    await refused(github.git.updateRef({ repo, ref: "heads/main", sha: first, force: true }), 422, "force-push");
    await write(github, "by-an-admin.txt");
    expect((await github.pulls.get(pull)).mergeable_state).toBe("behind");

    const squash = () => alice.pulls.merge({ ...pull, merge_method: "squash" });
    await bob.pulls.createReview({ ...pull, event: "APPROVE" });
    await refused(squash(), 405, "out of date");
    await alice.pulls.updateBranch(pull);
    await refused(
      squash(),
      405,
      'At least 1 approving review is required by reviewers with write access. Required status check "ci" is expected',
    );
    await bob.pulls.createReview({ ...pull, event: "APPROVE" });
    seed.addCheckRun({ ref: "oil", name: "ci", conclusion: "success" });
    await refused(alice.pulls.merge(pull), 405, "merge commits");
    expect((await github.pulls.get(pull)).mergeable_state).toBe("clean");
    expect((await squash()).merged).toBe(true);

    await github.repos.setAdminBranchProtection(main);
    await refused(write(github, "c.txt"), 409);
    await github.repos.deleteBranchProtection(main);
    await write(alice, "c.txt");
  });

  test("each part of a protection is read and changed by itself", async () => {
    const {
      fake,
      github: { repos },
      alice,
      bob,
    } = setUpBranches();
    fake.addOrg(org, { teams: { core: ["bob"] } });
    await repos.updateBranchProtection({
      ...bare,
      enforce_admins: true,
      required_status_checks: { strict: false, contexts: ["a"] },
      restrictions: { users: [], teams: [] },
    });
    expect(await repos.addStatusCheckContexts({ ...main, contexts: ["b", "c"] })).toEqual(["a", "b", "c"]);
    expect(await repos.removeStatusCheckContexts({ ...main, contexts: ["b"] })).toEqual(["a", "c"]);
    await repos.updateStatusCheckProtection({ ...main, strict: true, checks: [{ context: "d", app_id: 7 }] });
    await repos.setStatusCheckContexts({ ...main, contexts: ["d", "e"] });
    expect(await repos.getStatusChecksProtection(main)).toMatchObject({
      strict: true,
      checks: [{ app_id: 7 }, { app_id: null }],
    });
    expect(await repos.getAllStatusCheckContexts(main).all()).toEqual(["d", "e"]);
    await repos.removeStatusCheckProtection(main);
    await refused(repos.getStatusChecksProtection(main), 404);

    for (const [kind, name] of [
      ["User", "carol"],
      ["App", "triage"],
      ["Team", "core"],
    ] as const) {
      const fields = { ...main, [`${kind.toLowerCase()}s`]: [name] };
      expect(await repos[`add${kind}AccessRestrictions`](fields as any)).toHaveLength(1);
      expect(await repos[`remove${kind}AccessRestrictions`](fields as any)).toEqual([]);
      expect(await repos[`set${kind}AccessRestrictions`](fields as any)).toEqual(
        await repos[`get${kind}sWithAccessToProtectedBranch`](main).all(),
      );
    }
    expect((await repos.getAccessRestrictions(main)).apps).toMatchObject([{ slug: "triage" }]);
    await refused(write(alice, "b.txt"), 409);
    await write(bob, "b.txt");
    await repos.deleteAccessRestrictions(main);

    await repos.updatePullRequestReviewProtection({
      ...main,
      required_approving_review_count: 2,
      dismissal_restrictions: { users: ["bob"] },
    });
    await repos.updatePullRequestReviewProtection({ ...main, bypass_pull_request_allowances: { users: ["alice"] } });
    expect(await repos.getPullRequestReviewProtection(main)).toMatchObject({
      required_approving_review_count: 2,
      dismissal_restrictions: { users: [{ login: "bob" }] },
    });
    await write(alice, "c.txt");
    await repos.deletePullRequestReviewProtection(main);
    expect((await repos.createCommitSignatureProtection(main)).enabled).toBe(true);
    await repos.deleteCommitSignatureProtection(main);
    await repos.deleteAdminBranchProtection(main);
    expect([
      (await repos.getCommitSignatureProtection(main)).enabled,
      (await repos.getAdminBranchProtection(main)).enabled,
    ]).toEqual([false, false]);
    expect(await repos.getBranchProtection(main)).not.toHaveProperty("required_pull_request_reviews");
  });

  test("rulesets of a repository and its organization bind all but their bypass actors", async () => {
    const { github, alice, first } = setUpBranches();
    const { repos } = github;
    const on = (...include: string[]) => ({ ref_name: { include, exclude: ["refs/heads/release/beta*"] } });
    const ruleset = {
      name: "Frozen",
      enforcement: "active",
      conditions: on("~DEFAULT_BRANCH", "refs/heads/release/*"),
      rules: [{ type: "update" }, { type: "creation" }],
      bypass_actors: [{ actor_type: "RepositoryRole", actor_id: 5 }],
    } as any;
    const own = { repo, ruleset_id: (await repos.createRepoRuleset({ repo, ...ruleset })).id };
    await refused(
      repos.createRepoRuleset({ repo, ...ruleset, name: "Loose", conditions: on("main") }),
      422,
      "patterns",
    );
    const create = (ref: string) => alice.git.createRef({ repo, ref: `refs/${ref}`, sha: first });
    await refused(write(alice, "b.txt"), 409, "Repository rule violations");
    await refused(create("heads/release/1"), 422, "creations");
    await create("heads/release/beta2");
    await create("heads/release/1/fix");
    await write(github, "b.txt");
    expect((await repos.getRepoRuleset(own)).current_user_can_bypass).toBe("always");
    expect(await each(repos.getBranchRules({ repo, branch: "release/9" }), "type")).toEqual(["update", "creation"]);
    expect(await each(repos.listBranches({ repo, protected: true }), "name")).toEqual(["main"]);
    await repos.updateRepoRuleset({ ...own, enforcement: "evaluate" });
    await write(alice, "c.txt");

    const conditions = { ...on("~ALL"), repository_name: { include: ["wid*"], exclude: [] } };
    const tags = { org, ...ruleset, target: "tag", conditions, rules: [{ type: "deletion" }] };
    const shared = { org, ruleset_id: (await repos.createOrgRuleset(tags)).id };
    await create("tags/v1");
    await refused(alice.git.deleteRef({ repo, ref: "tags/v1" }), 422, "Cannot delete");
    expect(await each(repos.getRepoRulesets(repo), "source")).toEqual([repo, org]);
    expect(await each(repos.getRepoRulesets({ repo, includes_parents: false }), "source")).toEqual([repo]);
    await repos.updateOrgRuleset({ ...shared, name: "Tags" });
    expect((await repos.getOrgRuleset(shared)).rules).toEqual([{ type: "deletion" }]);
    expect(await each(repos.getOrgRulesets({ org, targets: "tag" }), "name")).toEqual(["Tags"]);
    await repos.deleteOrgRuleset(shared);
    await repos.deleteRepoRuleset(own);
    await alice.git.deleteRef({ repo, ref: "tags/v1" });
  });
});
