import { describe, expect, test } from "vitest";
import { api, example, github, listing, nextLink } from "./setup.js";

const user = (login: string) => ({ ...example("users/list")[0], login, node_id: login });
const org = (login: string) => ({ ...example("orgs/list")[0], login });
const loginsOf = (accounts: { login: string }[]) => accounts.map(({ login }) => login);

describe("users", () => {
  test("are read by name, and one's own profile is edited", async () => {
    const me = example("users/get-authenticated", { login: "mona" });
    api()
      .get("/users/dependabot%5Bbot%5D")
      .reply(200, example("users/get-by-username", { type: "Bot" }));
    api()
      .get("/user")
      .reply(200, me)
      .patch("/user", { bio: "Hello" })
      .reply(200, { ...me, bio: "Hello" });

    expect((await github.users.getByUsername({ username: "dependabot[bot]" })).type).toBe("Bot");
    expect((await github.users.getAuthenticated()).login).toBe("mona");
    expect((await github.users.updateAuthenticated({ bio: "Hello" })).bio).toBe("Hello");
  });

  test("are listed from an id on", async () => {
    listing("/users", { since: "100" }).reply(200, [user("a")], nextLink("/users?since=101"));
    api()
      .get("/users?since=101")
      .reply(200, [user("b")]);
    expect(loginsOf(await github.users.list({ since: 100 }).all())).toEqual(["a", "b"]);
  });

  test("follow each other", async () => {
    const path = "/user/following/sam";
    const sam = { username: "sam" };
    api().put(path).reply(204).get(path).reply(204).delete(path).reply(204);
    listing("/users/sam/followers").reply(200, [user("mona")]);
    listing("/users/mona/following").reply(200, [user("sam")]);

    await github.users.follow(sam);
    expect(await github.users.checkPersonIsFollowedByAuthenticated(sam)).toBe(true);
    expect(loginsOf(await github.users.listFollowersForUser(sam).all())).toEqual(["mona"]);
    expect(loginsOf(await github.users.listFollowingForUser({ username: "mona" }).all())).toEqual(["sam"]);
    await github.users.unfollow(sam);
  });

  test("have starred repositories, with the time if it is asked for", async () => {
    const repo = example("repos/get", { name: "widget" });
    listing("/users/sam/starred").reply(200, [repo]);
    listing("/user/starred")
      .matchHeader("accept", "application/vnd.github.star+json")
      .reply(200, [{ starred_at: "2026-03-01T12:00:00Z", repo }]);

    expect(await github.activity.listReposStarredByUser({ username: "sam" }).all()).toMatchObject([{ name: "widget" }]);
    const [star] = await github.activity.listReposStarredByAuthenticatedUser({}, { media: "star" }).all();
    expect([star?.repo.name, star?.starred_at]).toEqual(["widget", "2026-03-01T12:00:00Z"]);
  });

  test("have SSH keys", async () => {
    const fields = { title: "laptop", key: "ssh-ed25519 AAAA" };
    const key = example("users/get-public-ssh-key-for-authenticated-user", { id: 2, ...fields });
    api()
      .post("/user/keys", fields)
      .reply(201, key)
      .get("/user/keys/2")
      .reply(200, key)
      .delete("/user/keys/2")
      .reply(204);
    listing("/user/keys").reply(200, [key]);
    listing("/users/mona/keys").reply(200, [{ id: 2, key: fields.key }]);

    const { id: key_id } = await github.users.createPublicSshKeyForAuthenticatedUser(fields);
    expect((await github.users.getPublicSshKeyForAuthenticatedUser({ key_id })).title).toBe("laptop");
    expect(await github.users.listPublicSshKeysForAuthenticatedUser().all()).toEqual([key]);
    expect(await github.users.listPublicKeysForUser({ username: "mona" }).all()).toEqual([{ id: 2, key: fields.key }]);
    await github.users.deletePublicSshKeyForAuthenticatedUser({ key_id });
  });

  test("have e-mail addresses, which can be hidden", async () => {
    const emails = ["mona@example.com"];
    const address = { email: emails[0], primary: true, verified: true, visibility: "public" };
    api().post("/user/emails", { emails }).reply(201, [address]).delete("/user/emails", { emails }).reply(204);
    api()
      .patch("/user/email/visibility", { visibility: "private" })
      .reply(200, [{ ...address, visibility: "private" }]);
    listing("/user/emails").reply(200, [address]);

    expect(await github.users.addEmailForAuthenticatedUser({ emails })).toEqual([address]);
    expect(await github.users.listEmailsForAuthenticatedUser().all()).toEqual([address]);
    const [hidden] = await github.users.setPrimaryEmailVisibilityForAuthenticatedUser({ visibility: "private" });
    expect(hidden?.visibility).toBe("private");
    await github.users.deleteEmailForAuthenticatedUser({ emails });
  });
});

describe("organisations", () => {
  test("one is read and edited", async () => {
    api()
      .get("/orgs/acme")
      .reply(200, example("orgs/get", { login: "acme" }));
    api()
      .patch("/orgs/acme", { location: "Oslo" })
      .reply(200, example("orgs/get", { location: "Oslo" }));

    const { login } = await github.orgs.get({ org: "acme" });
    expect((await github.orgs.update({ org: login, location: "Oslo" })).location).toBe("Oslo");
  });

  test("are listed: all, one's own and a user's", async () => {
    listing("/organizations", { since: "5" }).reply(200, [org("a")]);
    listing("/user/orgs").reply(200, [org("b")]);
    listing("/users/sam/orgs").reply(200, [org("c")]);

    expect(loginsOf(await github.orgs.list({ since: 5 }).all())).toEqual(["a"]);
    expect(loginsOf(await github.orgs.listForAuthenticatedUser().all())).toEqual(["b"]);
    expect(loginsOf(await github.orgs.listForUser({ username: "sam" }).all())).toEqual(["c"]);
  });
});
