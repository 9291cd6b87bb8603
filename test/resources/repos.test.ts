import { BranchNotProtectedError, NotFoundError } from "hubwright";
import { describe, expect, test } from "vitest";
import { api, example, github, listing, nextLink, R, repo } from "./setup.js";

const widget = (fields: object = {}) => example("repos/get", { id: 42, full_name: repo, ...fields });
const user = (login: string) => ({ ...example("users/list")[0], login, node_id: login });

describe("a repository", () => {
  test("is found by its slug, its parts, its URL or its id", async () => {
    api().get(R).times(3).reply(200, widget()).get("/repositories/42").reply(200, widget());

    expect((await github.repos.get("acme/widget")).id).toBe(42);
    expect((await github.repos.get({ owner: "acme", repo: "widget" })).id).toBe(42);
    expect((await github.repos.get("git@github.com:acme/widget.git")).id).toBe(42);
    expect((await github.repos.get(42)).full_name).toBe("acme/widget");
  });

  test("that is not there is a NotFoundError", async () => {
    api().get("/repos/acme/gone").reply(404, { message: "Not Found" });
    await expect(github.repos.get("acme/gone")).rejects.toThrow(NotFoundError);
  });

  test("is created for the user, or in an organisation", async () => {
    api()
      .post("/user/repos", { name: "widget", private: true })
      .reply(201, widget({ full_name: "mona/widget" }));
    api().post("/orgs/acme/repos", { name: "widget", auto_init: true }).reply(201, widget());

    const own = await github.repos.createForAuthenticatedUser({ name: "widget", private: true });
    const shared = await github.repos.createInOrg({ org: "acme", name: "widget", auto_init: true });
    expect([own.full_name, shared.full_name]).toEqual(["mona/widget", "acme/widget"]);
  });

  test("is renamed and made private, then deleted", async () => {
    const changes = { name: "gadget", visibility: "private" } as const;
    api()
      .patch(R, changes)
      .reply(200, widget({ ...changes, full_name: "acme/gadget" }));
    api().delete("/repos/acme/gadget").reply(204);

    const renamed = await github.repos.update({ repo, ...changes });
    expect(renamed.visibility).toBe("private");
    expect(await github.repos.delete(renamed.full_name)).toBeUndefined();
  });

  test("is forked and transferred, which GitHub answers with 202", async () => {
    api()
      .post(`${R}/forks`, { organization: "labs" })
      .reply(202, widget({ full_name: "labs/widget" }));
    api()
      .post("/repos/labs/widget/transfer", { new_owner: "mona" })
      .reply(202, widget({ id: 43 }));

    const fork = await github.repos.createFork({ repo, organization: "labs" });
    expect((await github.repos.transfer({ repo: fork.full_name, new_owner: "mona" })).id).toBe(43);
  });
});

describe("lists of repositories", () => {
  test("one's own, a user's and a repository's forks", async () => {
    listing("/user/repos", { affiliation: "owner", sort: "pushed" }).reply(200, [widget({ id: 1 })]);
    listing("/users/mona/repos").reply(200, [widget({ id: 2 })]);
    listing(`${R}/forks`, { sort: "newest" }).reply(200, [widget({ id: 3 })]);

    expect(await github.repos.listForAuthenticatedUser({ affiliation: "owner", sort: "pushed" }).all()).toMatchObject([
      { id: 1 },
    ]);
    expect(await github.repos.listForUser({ username: "mona" }).all()).toMatchObject([{ id: 2 }]);
    expect(await github.repos.listForks({ repo, sort: "newest" }).all()).toMatchObject([{ id: 3 }]);
  });

  test("all public ones, read only as far as needed", async () => {
    for (const id of [8, 9]) {
      api()
        .get(`/repositories?since=${id - 1}`)
        .reply(200, [widget({ id, node_id: `R_${id}` })], nextLink(`/repositories?since=${id}`));
    }
    expect(await github.repos.listPublic({ since: 7 }).all({ limit: 2 })).toMatchObject([{ id: 8 }, { id: 9 }]);
  });
});

describe("what a repository has", () => {
  test("topics", async () => {
    listing(`${R}/topics`).reply(200, { names: ["sdk"] });
    api()
      .put(`${R}/topics`, { names: ["sdk", "rest"] })
      .reply(200, { names: ["sdk", "rest"] });

    const topics = await github.repos.getAllTopics(repo).all();
    expect((await github.repos.replaceAllTopics({ repo, names: [...topics, "rest"] })).names).toEqual(["sdk", "rest"]);
  });

  test("languages, tags, teams and contributors", async () => {
    api().get(`${R}/languages`).reply(200, { TypeScript: 9000, Shell: 12 });
    listing(`${R}/tags`).reply(200, example("repos/list-tags"));
    listing(`${R}/teams`).reply(200, example("repos/list-teams"));
    listing(`${R}/contributors`, { anon: "1" }).reply(200, [
      { ...user("mona"), contributions: 32 },
      { type: "Anonymous", name: "Sam", email: "sam@example.com", contributions: 1 },
    ]);

    expect((await github.repos.listLanguages(repo)).TypeScript).toBe(9000);
    expect(await github.repos.listTags(repo).all()).toMatchObject([{ name: "v0.1" }]);
    expect(await github.repos.listTeams(repo).all()).toMatchObject([{ slug: "justice-league" }]);
    const contributors = await github.repos.listContributors({ repo, anon: "1" }).all();
    expect(contributors.map(({ login, name }) => login ?? name)).toEqual(["mona", "Sam"]);
  });

  test("deploy keys", async () => {
    const fields = { title: "ci", key: "ssh-ed25519 AAAA", read_only: true };
    const key = example("repos/get-deploy-key", { id: 5, ...fields });
    api().post(`${R}/keys`, fields).reply(201, key).get(`${R}/keys/5`).reply(200, key).delete(`${R}/keys/5`).reply(204);
    listing(`${R}/keys`).reply(200, [key]);

    const { id } = await github.repos.createDeployKey({ repo, ...fields });
    expect((await github.repos.getDeployKey({ repo, key_id: id })).read_only).toBe(true);
    expect(await github.repos.listDeployKeys(repo).all()).toEqual([key]);
    await github.repos.deleteDeployKey({ repo, key_id: id });
  });

  test("collaborators, who are invited unless they have access already", async () => {
    const path = `${R}/collaborators/mona`;
    const mona = { repo, username: "mona" };
    api()
      .get(path)
      .reply(404)
      .put(path, { permission: "push" })
      .reply(201, example("repos/add-collaborator", { id: 7 }));
    api().put(path, { permission: "admin" }).reply(204).delete(path).reply(204);
    api().get(`${path}/permission`).reply(200, example("repos/get-collaborator-permission-level"));
    listing(`${R}/collaborators`, { affiliation: "direct" }).reply(200, [{ ...user("mona"), role_name: "admin" }]);

    expect(await github.repos.checkCollaborator(mona)).toBe(false);
    expect((await github.repos.addCollaborator({ ...mona, permission: "push" }))?.id).toBe(7);
    expect(await github.repos.addCollaborator({ ...mona, permission: "admin" })).toBeUndefined();
    expect((await github.repos.getCollaboratorPermissionLevel(mona)).permission).toBe("admin");
    expect(await github.repos.listCollaborators({ repo, affiliation: "direct" }).all()).toMatchObject([
      { login: "mona" },
    ]);
    await github.repos.removeCollaborator(mona);
  });

  test("branches, and their protection", async () => {
    const path = `${R}/branches/release/1.x`;
    const branch = { repo, branch: "release/1.x" };
    const rules = {
      required_status_checks: { strict: true, contexts: ["ci"] },
      enforce_admins: true,
      required_pull_request_reviews: null,
      restrictions: null,
    };
    listing(`${R}/branches`, { protected: "true" }).reply(200, [
      { ...example("repos/list-branches")[0], name: "release/1.x" },
    ]);
    api()
      .get(path)
      .reply(200, example("repos/get-branch", { protected: true }));
    api()
      .put(`${path}/protection`, rules)
      .reply(200, example("repos/update-branch-protection"))
      .get(`${path}/protection`)
      .reply(200, example("repos/get-branch-protection"))
      .delete(`${path}/protection`)
      .reply(204)
      .get(`${path}/protection`)
      .reply(404, { message: "Branch not protected" });

    expect((await github.repos.updateBranchProtection({ ...branch, ...rules })).enforce_admins?.enabled).toBe(true);
    expect(await github.repos.listBranches({ repo, protected: true }).all()).toMatchObject([{ name: "release/1.x" }]);
    expect((await github.repos.getBranch(branch)).protected).toBe(true);
    expect((await github.repos.getBranchProtection(branch)).enforce_admins?.enabled).toBe(true);
    await github.repos.deleteBranchProtection(branch);
    await expect(github.repos.getBranchProtection(branch)).rejects.toThrow(BranchNotProtectedError);
  });

  test("commit statuses", async () => {
    const fields = { state: "success", context: "ci/test", target_url: "https://ci.example.com/1" } as const;
    const status = example("repos/create-commit-status", fields);
    api().post(`${R}/statuses/abc123`, fields).reply(201, status);
    listing(`${R}/commits/main/statuses`).reply(200, [status]);
    api()
      .get(`${R}/commits/main/status`)
      .reply(200, example("repos/get-combined-status-for-ref", { state: "pending" }));

    expect((await github.repos.createCommitStatus({ repo, sha: "abc123", ...fields })).context).toBe("ci/test");
    expect(await github.repos.listCommitStatusesForRef({ repo, ref: "main" }).all()).toEqual([status]);
    expect((await github.repos.getCombinedStatusForRef({ repo, ref: "main" })).state).toBe("pending");
  });
});

describe("stars and subscriptions", () => {
  test("a star is given and taken back", async () => {
    const path = "/user/starred/acme/widget";
    api().put(path).reply(204).get(path).reply(204).delete(path).reply(204);
    listing(`${R}/stargazers`).reply(200, [user("mona")]);

    await github.activity.starRepoForAuthenticatedUser(repo);
    expect(await github.activity.checkRepoIsStarredByAuthenticatedUser(repo)).toBe(true);
    expect(await github.activity.listStargazersForRepo(repo).all()).toMatchObject([{ login: "mona" }]);
    await github.activity.unstarRepoForAuthenticatedUser(repo);
  });

  test("a repository is watched, and no longer", async () => {
    const path = `${R}/subscription`;
    const subscription = example("activity/get-repo-subscription");
    api()
      .put(path, { subscribed: true })
      .reply(200, subscription)
      .get(path)
      .reply(200, subscription)
      .delete(path)
      .reply(204);
    listing(`${R}/subscribers`).reply(200, [user("mona")]);

    await github.activity.setRepoSubscription({ repo, subscribed: true });
    expect((await github.activity.getRepoSubscription(repo)).subscribed).toBe(true);
    expect(await github.activity.listWatchersForRepo(repo).all()).toMatchObject([{ login: "mona" }]);
    await github.activity.deleteRepoSubscription(repo);
  });
});
