import { describe, expect, test } from "vitest";
import { each, refused, repo, setUp } from "../setting.js";

const fork = "test-user/widget";

describe("forks", () => {
  test("a fork shares objects, sends pull requests, and catches up", async () => {
    const { seed, github } = setUp();
    seed.addCommit({ branch: "other" });
    const made = await github.repos.createFork({ repo, default_branch_only: true });
    expect(made).toMatchObject({
      full_name: fork,
      fork: true,
      parent: { full_name: repo, forks_count: 1 },
      source: { full_name: repo },
    });
    expect((await github.repos.createFork(repo)).id).toBe(made.id);
    expect(await each(github.repos.listBranches(fork), "name")).toEqual(["main"]);
    expect(await each(github.repos.listForks(repo), "full_name")).toEqual([fork]);

    await github.git.createRef({ repo: fork, ref: "refs/heads/topic", sha: seed.sha() });
    const write = (path: string) =>
      github.repos.writeFile({ repo: fork, branch: "topic", path, content: path, message: path });
    await write("a");
    await refused(github.pulls.create({ repo, title: "T", head: "topic", base: "main" }), 422, '"head"');
    await github.pulls.create({ repo, title: "T", head: "topic", head_repo: fork, base: "main" });
    await refused(
      github.pulls.create({ repo, title: "T", head: "test-user:topic", base: "main" }),
      422,
      "already exists",
    );
    await write("b");
    expect(await github.pulls.get({ repo, pull_number: 1 })).toMatchObject({
      commits: 2,
      head: { label: "test-user:topic", repo: { fork: true } },
    });
    expect((await github.repos.compareCommits({ repo, base: "main", head: "test-user:topic" })).ahead_by).toBe(2);
    expect((await github.repos.getCommit({ repo, ref: "refs/pull/1/head" })).commit.message).toBe("b");

    await refused(github.git.deleteRef({ repo, ref: "pull/1/head" }), 422, "read-only");
    await github.pulls.merge({ repo, pull_number: 1 });
    const catchUp = async () => (await github.repos.mergeUpstream({ repo: fork, branch: "main" })).merge_type;
    expect([await catchUp(), await catchUp()]).toEqual(["fast-forward", "none"]);
    expect(await github.repos.readText({ repo: fork, path: "b" })).toBe("b");
  });

  test("a template's copy has its files and none of its history", async () => {
    const { seed, github } = setUp();
    seed.addCommit({ files: { "a/b": "b" } });
    const params = { template_owner: "acme", template_repo: "widget", owner: "acme", name: "copy" };
    await refused(github.repos.createUsingTemplate(params), 404);
    await github.repos.update({ repo, is_template: true });
    await github.repos.createUsingTemplate(params);
    expect(await github.repos.listCommits("acme/copy").all()).toHaveLength(1);
    expect(await github.repos.readText({ repo: "acme/copy", path: "a/b" })).toBe("b");
  });
});

describe("repositories and their people", () => {
  test("settings are given back, and a transferred repository redirects", async () => {
    const { github } = setUp();
    const settings = { has_downloads: false, allow_auto_merge: true, merge_commit_title: "PR_TITLE" } as const;
    const made = await github.repos.createInOrg({
      org: "other",
      name: "kit",
      license_template: "mit",
      gitignore_template: "Node",
      ...settings,
    });
    expect(made).toMatchObject({ ...settings, license: { key: "mit" } });
    expect(await each(github.repos.listDirectory("other/kit"), "name")).toEqual([".gitignore", "LICENSE"]);
    const security_and_analysis = { secret_scanning: { status: "enabled" } };
    expect(await github.repos.update({ repo, security_and_analysis })).toMatchObject({ security_and_analysis });
    await github.repos.transfer({ repo: "other/kit", new_owner: "test-user" });
    expect((await github.repos.get("other/kit")).full_name).toBe("test-user/kit");
    expect(await each(github.repos.listForAuthenticatedUser({ affiliation: "owner" }), "name")).toEqual(["kit"]);
    expect(await each(github.repos.listPublic(), "name")).toEqual(["widget", "kit"]);
  });

  test("contributors, languages and stars", async () => {
    const { seed, github } = setUp({ language: "Go", files: { a: "12345" } });
    for (const message of ["1", "2"]) seed.addCommit({ user: "alice", message });
    expect(await github.repos.listContributors(repo).all()).toMatchObject([
      { login: "alice", contributions: 2 },
      { contributions: 1 },
    ]);
    expect(await github.repos.listLanguages(repo)).toEqual({ Go: 5 });
    const { activity } = github;
    for (const _ of [1, 2]) await activity.starRepoForAuthenticatedUser(repo);
    expect((await github.repos.get(repo)).stargazers_count).toBe(1);
    expect(await activity.checkRepoIsStarredByAuthenticatedUser(repo)).toBe(true);
    expect(await activity.listStargazersForRepo(repo, { media: "star" }).all()).toMatchObject([
      { user: { login: "test-user" } },
    ]);
    expect(await activity.listReposStarredByUser({ username: "test-user" }).all()).toMatchObject([{ full_name: repo }]);
    await activity.unstarRepoForAuthenticatedUser(repo);
    expect(await activity.listReposStarredByAuthenticatedUser().all()).toEqual([]);
  });

  test("users have profiles and followers", async () => {
    const { github } = setUp({}, { tokens: { a: "alice" } });
    const { users } = github;
    const { id } = await users.updateAuthenticated({ name: "Tess", email: "tess@example.com" });
    expect(await users.getById({ account_id: id })).toMatchObject({ login: "test-user", name: "Tess" });
    expect(await each(users.listEmailsForAuthenticatedUser(), "email")).toEqual(["tess@example.com"]);
    expect(await users.listPublicEmailsForAuthenticatedUser().all()).toHaveLength(1);
    expect((await each(users.list({ per_page: 2 }), "login")).sort()).toEqual(["acme", "alice", "test-user"]);

    await users.follow({ username: "alice" });
    expect(await users.checkPersonIsFollowedByAuthenticated({ username: "alice" })).toBe(true);
    expect(await users.checkFollowingForUser({ username: "test-user", target_user: "alice" })).toBe(true);
    expect(await each(users.listFollowersForUser({ username: "alice" }), "login")).toEqual(["test-user"]);
    expect(await each(users.listFollowingForUser({ username: "test-user" }), "login")).toEqual(["alice"]);
    await users.unfollow({ username: "alice" });
    expect([
      await users.listFollowedByAuthenticatedUser().all(),
      await users.listFollowersForAuthenticatedUser().all(),
    ]).toEqual([[], []]);
    expect(await github.request("GET /versions")).toContain("2022-11-28");
    expect((await github.meta.root()).current_user_url).toBe("https://api.github.com/user");
  });
});
