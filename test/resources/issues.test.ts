import { UnprocessableEntityError } from "hubwright";
import { describe, expect, test } from "vitest";
import { api, example, github, listing, nextLink, R, repo } from "./setup.js";

const issue = (number: number, fields: object = {}) =>
  example("issues/get", { number, node_id: `I_${number}`, ...fields });
const comment = (body: string) => example("issues/get-comment", { id: 9, body });
const mona = { ...example("users/list")[0], login: "mona" };
const seven = { repo, issue_number: 7 };

describe("listing issues", () => {
  test("a repository's, with filters, across pages", async () => {
    listing(`${R}/issues`, { state: "open", labels: "bug,p1", since: "2026-03-01T00:00:00Z" }).reply(
      200,
      [issue(3), issue(2)],
      nextLink("/repositories/42/issues?after=Y3Vy&page=2"),
    );
    api()
      .get("/repositories/42/issues?after=Y3Vy&page=2")
      .reply(200, [issue(1)]);

    const numbers: number[] = [];
    const since = new Date("2026-03-01");
    for await (const { number } of github.issues.list({ repo, state: "open", labels: "bug,p1", since })) {
      numbers.push(number);
    }
    expect(numbers).toEqual([3, 2, 1]);
  });

  test("the user's, everywhere or in their own repositories, and an organisation's", async () => {
    listing("/issues", { filter: "mentioned" }).reply(200, [issue(1)]);
    listing("/user/issues").reply(200, [issue(2)]);
    listing("/orgs/acme/issues", { state: "all" }).reply(200, [issue(3)]);

    expect(await github.issues.list({ filter: "mentioned" }).all()).toMatchObject([{ number: 1 }]);
    expect(await github.issues.listForAuthenticatedUser().all()).toMatchObject([{ number: 2 }]);
    expect(await github.issues.listForOrg({ org: "acme", state: "all" }).all()).toMatchObject([{ number: 3 }]);
  });
});

describe("an issue", () => {
  test("is created, read and edited", async () => {
    api()
      .post(`${R}/issues`, { title: "It leaks", labels: ["bug"] })
      .reply(201, issue(7));
    api().get(`${R}/issues/7`).reply(200, issue(7));
    api()
      .patch(`${R}/issues/7`, { milestone: null })
      .reply(200, issue(7, { milestone: null }));

    const { number } = await github.issues.create({ repo, title: "It leaks", labels: ["bug"] });
    const { labels } = await github.issues.get({ repo, issue_number: number });
    expect(labels.map(({ name }) => name)).toEqual(["bug"]);
    expect((await github.issues.update({ ...seven, milestone: null })).milestone).toBeNull();
  });

  test("that GitHub refuses gives the field at fault", async () => {
    const errors = [{ resource: "Issue", field: "title", code: "missing_field" }];
    api().post(`${R}/issues`, { title: "" }).reply(422, { message: "Validation Failed", errors });

    const call = github.issues.create({ repo, title: "" });
    await expect(call).rejects.toThrow(UnprocessableEntityError);
    await expect(call).rejects.toMatchObject({ errors });
  });

  test("is locked and unlocked", async () => {
    api().put(`${R}/issues/7/lock`, { lock_reason: "resolved" }).reply(204).delete(`${R}/issues/7/lock`).reply(204);

    expect(await github.issues.lock({ ...seven, lock_reason: "resolved" })).toBeUndefined();
    expect(await github.issues.unlock(seven)).toBeUndefined();
  });

  test("is assigned to someone who can be, and unassigned", async () => {
    const path = `${R}/issues/7/assignees`;
    listing(`${R}/assignees`).reply(200, [mona]);
    api().get(`${R}/assignees/stranger`).reply(404);
    api()
      .post(path, { assignees: ["mona"] })
      .reply(201, issue(7, { assignees: [mona] }));
    api()
      .delete(path, { assignees: ["mona"] })
      .reply(200, issue(7, { assignees: [] }));

    const assignees = (await github.issues.listAssignees(repo).all()).map(({ login }) => login);
    expect(await github.issues.checkUserCanBeAssigned({ repo, assignee: "stranger" })).toBe(false);
    expect((await github.issues.addAssignees({ ...seven, assignees })).assignees).toEqual([mona]);
    expect((await github.issues.removeAssignees({ ...seven, assignees })).assignees).toEqual([]);
  });

  test("has a timeline of mixed events", async () => {
    listing(`${R}/issues/7/timeline`).reply(200, example("issues/list-events-for-timeline"));

    const events = await github.issues.listEventsForTimeline(seven).all();
    expect(events.map(({ event }) => event)).toEqual(["locked", "labeled", "renamed", "commented"]);
  });
});

describe("comments", () => {
  test("one is added, read, edited and deleted", async () => {
    const path = `${R}/issues/comments/9`;
    api().post(`${R}/issues/7/comments`, { body: "On it" }).reply(201, comment("On it"));
    api().get(path).reply(200, comment("On it")).patch(path, { body: "Done" }).reply(200, comment("Done"));
    api().delete(path).reply(204);

    const { id: comment_id } = await github.issues.createComment({ ...seven, body: "On it" });
    expect((await github.issues.getComment({ repo, comment_id })).body).toBe("On it");
    expect((await github.issues.updateComment({ repo, comment_id, body: "Done" })).body).toBe("Done");
    await github.issues.deleteComment({ repo, comment_id });
  });

  test("are listed for an issue, and for a repository", async () => {
    listing(`${R}/issues/7/comments`).reply(200, [comment("a")]);
    listing(`${R}/issues/comments`, { sort: "updated", direction: "desc" }).reply(200, [comment("b")]);

    expect(await github.issues.listComments(seven).all()).toMatchObject([{ body: "a" }]);
    const recent = github.issues.listCommentsForRepo({ repo, sort: "updated", direction: "desc" });
    expect(await recent.all()).toMatchObject([{ body: "b" }]);
  });
});
