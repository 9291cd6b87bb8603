import { createSign } from "node:crypto";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { appAuth } from "../../../src/auth/index.js";
import { parseEvent, redeliverFailed, Webhooks } from "../../../src/webhooks/index.js";
import { each, refused, repo, setUp } from "../setting.js";

const secret = "It's a secret";
const org = "acme";

function setUpApp(fields = {}) {
  const base = setUp({ private: true });
  const app = base.fake.addApp({ slug: "triage", id: 123, ...fields });
  const auth = appAuth({ appId: app.id, privateKey: app.privateKey });
  return { ...base, app, auth, asApp: base.client({ auth }) };
}

function passTime(milliseconds: number) {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + milliseconds });
  onTestFinished(() => void vi.useRealTimers());
}

/** The names of the deliveries since the last call, once each has passed strict validation. */
async function delivered(fake) {
  return (await fake.waitForDeliveries()).map(({ event, action, payload }) => {
    parseEvent(event, payload, { validation: "strict" });
    return action ? `${event}.${action}` : event;
  });
}

describe("apps", () => {
  test("a JWT's signature, issuer and times are checked, and it opens only the app's own routes", async () => {
    const { fake, app, github, asApp } = setUpApp();
    const other = fake.addApp({ slug: "other" });
    const now = Math.floor(Date.now() / 1000);
    const ask = async (claims: object, key = app.privateKey, path = "/app") => {
      const parts = [{ alg: "RS256" }, { iss: 123, iat: now - 60, exp: now + 60, ...claims }];
      const text = parts.map((part) => Buffer.from(JSON.stringify(part)).toString("base64url")).join(".");
      const authorization = `Bearer ${text}.${createSign("sha256").update(text).sign(key, "base64url")}`;
      const response = await fake.fetch(`https://api.github.com${path}`, {
        headers: { authorization, "user-agent": "a" },
      });
      const body: any = await response.json();
      return `${response.status} ${body.message ?? body.slug}`;
    };
    expect([await ask({}), await ask({ iss: app.client_id })]).toEqual(["200 triage", "200 triage"]);
    expect(await ask({}, other.privateKey)).toMatch(/^401 .*decoded/);
    expect(await ask({ iss: 7 })).toMatch(/^404/);
    expect(await ask({ iat: now + 30 })).toMatch(/^401 .*'iat'/);
    expect(await ask({ exp: now - 1 })).toMatch(/^401 .*future time/);
    expect(await ask({ exp: now + 700 })).toMatch(/^401 .*too far/);
    expect(await ask({}, app.privateKey, `/repos/${repo}`)).toMatch(/^401/);
    await refused(github.request("GET /app"), 401);
    expect(await asApp.apps.getAuthenticated()).toMatchObject({ id: 123, installations_count: 0 });
    expect((await github.apps.getBySlug({ app_slug: "other" })).id).toBe(other.id);
    expect(() => fake.addApp({ slug: "triage" })).toThrow(/"slug"/);
    expect(() => app.install(org, { repositories: ["none"] })).toThrow(/"repositories"/);
  });

  test("a token acts as the bot, within its repositories and permissions, until it expires or is revoked", async () => {
    const { fake, app, asApp, client } = setUpApp({ permissions: { issues: "write", contents: "read" } });
    fake.addRepo("acme/secret", { private: true });
    fake.addRepo("acme/open");
    const installation_id = app.install(org).id;
    const create = (fields = {}) => asApp.apps.createInstallationAccessToken({ installation_id, ...fields });
    const narrowed = async (fields = {}) => client({ auth: (await create(fields)).token });
    const bot = await narrowed({ repositories: ["widget"] });
    expect((await bot.issues.create({ repo, title: "Hi" })).user?.login).toBe("triage[bot]");
    expect(await each(bot.apps.listReposAccessibleToInstallation(), "name")).toEqual(["widget"]);
    await refused(bot.repos.get("acme/secret"), 404);
    await bot.pulls.list("acme/open").all();
    await refused(bot.pulls.list(repo).all(), 403);
    await refused(bot.issues.create({ repo: "acme/open", title: "Hi" }), 403, "not accessible by integration");
    await refused(bot.releases.create({ repo, tag_name: "v1" }), 403);
    await refused((await narrowed({ permissions: { issues: "read" } })).issues.create({ repo, title: "Hi" }), 403);
    await refused(create({ permissions: { contents: "write" } }), 422);
    await refused(create({ repository_ids: [1] }), 422);
    await bot.apps.revokeInstallationAccessToken();
    await refused(bot.repos.get(repo), 401);

    const ageing = await narrowed();
    await asApp.repos.get(repo);
    passTime(3_600_000);
    await refused(ageing.repos.get(repo), 401);
    expect((await asApp.repos.get(repo)).name).toBe("widget");
  });

  test("changing a workflow takes a permission of its own", async () => {
    const { app, asApp } = setUpApp({ permissions: { contents: "write" } });
    app.install(org);
    const write = (path: string) => asApp.repos.createOrUpdateFileContents({ repo, path, message: path, content: "" });
    await write(".github/labels.yml");
    await refused(write(".github/workflows/ci.yml"), 403, "workflows");
  });

  test("each installation has a quota of its own, and the client says whose a figure is", async () => {
    const { fake, app, asApp } = setUpApp();
    fake.addRepo("globex/gadget");
    const [acme, globex] = [app.install(org).id, app.install("globex").id];
    fake.setRateLimit({ limit: 5 });
    await asApp.repos.get(repo);
    const absent = await asApp.repos.checkCollaborator({ repo, username: "nobody" }).withResponse();
    await asApp.repos.get("globex/gadget");

    expect(absent).toMatchObject({ data: false, rateLimit: { installationId: acme, remaining: 3 } });
    expect(asApp.rateLimit.current()).toMatchObject({ installationId: globex, remaining: 4 });
    expect(asApp.rateLimit.usage().quotas).toMatchObject([
      { installationId: acme, remaining: 3, spent: 2, spentByOthers: 0 },
      { installationId: globex, remaining: 4, spent: 1, spentByOthers: 0 },
    ]);
    const { token } = await asApp.apps.createInstallationAccessToken({ installation_id: acme });
    for (const name of ["a", "b", "c"]) await asApp.issues.createLabel({ repo, name });
    await refused(fake.client({ auth: token }).repos.get(repo), 403, `installation ID ${acme}`);
  });

  test("installations are found, changed, suspended and deleted, and the app is told", async () => {
    const { fake, app, asApp, github, client } = setUpApp();
    const { apps } = asApp;
    fake.addRepo("acme/gadget");
    app.setWebhook({ to: () => new Response(), events: [] });
    const { id } = app.install(org, { repositories: ["widget"] });
    const at = { installation_id: id };
    const found = [
      apps.getInstallation(at),
      apps.getRepoInstallation(repo),
      apps.getOrgInstallation({ org }),
      apps.getUserInstallation({ username: org }),
    ];
    expect((await Promise.all(found)).map((one) => one.id)).toEqual([id, id, id, id]);
    for (const list of [
      apps.listInstallations(),
      github.apps.listInstallationsForAuthenticatedUser(),
      github.orgs.listAppInstallations({ org }),
    ]) {
      expect(await each(list, "id")).toEqual([id]);
    }
    await refused(apps.getRepoInstallation("acme/gadget"), 404);
    const gadget = { ...at, repository_id: (await github.repos.get("acme/gadget")).id };
    await github.apps.addRepoToInstallationForAuthenticatedUser(gadget);
    expect(await each(github.apps.listInstallationReposForAuthenticatedUser(at), "name")).toEqual(["widget", "gadget"]);
    await github.apps.removeRepoFromInstallationForAuthenticatedUser(gadget);
    const bot = client({ auth: (await apps.createInstallationAccessToken(at)).token });
    await apps.suspendInstallation(at);
    await refused(bot.repos.get(repo), 403, "suspended");
    await apps.unsuspendInstallation(at);
    await bot.repos.get(repo);
    await apps.deleteInstallation(at);
    await refused(bot.repos.get(repo), 401);
    expect(await delivered(fake)).toEqual([
      "installation.created",
      "installation_repositories.added",
      "installation_repositories.removed",
      "installation.suspend",
      "installation.unsuspend",
      "installation.deleted",
    ]);
  });

  test("a whole App runs in one process, and its failed deliveries are sent again", async () => {
    const { fake, seed, app, auth, asApp, github } = setUpApp();
    const webhooks = new Webhooks({ secret, auth, fetch: fake.fetch, rateLimit: false, onError() {} });
    let isDown = true;
    webhooks.on("issues.opened", async ({ payload, github }) => {
      if (isDown) throw new Error("Down");
      await github.issues.createComment({ repo, issue_number: payload.issue.number, body: "Thanks" });
    });
    webhooks.on("check_suite.requested", async ({ payload, github }) => {
      await github.checks.create({ repo, name: "lint", head_sha: payload.check_suite.head_sha, conclusion: "success" });
    });
    app.install(org);
    fake.addApp({ slug: "other" }).install(org);
    app.setWebhook({ to: webhooks, secret, events: ["issues", "issue_comment", "check_suite"] });
    await github.issues.create({ repo, title: "It squeaks" });
    expect(await fake.waitForDeliveries()).toMatchObject([{ event: "issues", status_code: 500 }]);
    isDown = false;
    expect((await redeliverFailed(asApp, "app")).redelivered).toHaveLength(1);
    expect(await delivered(fake)).toEqual(["issues.opened", "issue_comment.created"]);
    expect((await redeliverFailed(asApp, "app")).redelivered).toEqual([]);

    seed.addCommit({ files: { "a.txt": "a" } });
    expect(await delivered(fake)).toEqual(["check_suite.requested", "check_suite.completed"]);
    expect(await each(github.checks.listForRef({ repo, ref: "main", app_id: 123 }), "name")).toEqual(["lint"]);

    await asApp.apps.updateWebhookConfigForApp({ secret: "another" });
    expect((await asApp.apps.getWebhookConfigForApp()).secret).toBe("********");
    seed.addIssue({ title: "It rattles" });
    await fake.waitForDeliveries();
    const [delivery_id] = await each(asApp.apps.listWebhookDeliveries({ status: "failure" }), "id");
    const last = await asApp.apps.getWebhookDelivery({ delivery_id: delivery_id as number });
    expect(last).toMatchObject({ status_code: 401, request: { payload: { issue: { title: "It rattles" } } } });
  });
});

describe("webhooks", () => {
  test.each([
    ["repos", { repo }, "Repo"],
    ["orgs", { org }, "Org"],
  ])("those of %s are stored, pinged, delivered and redelivered", async (resource, owner, suffix) => {
    const { fake, seed, github } = setUp();
    const api = github[resource];
    const config = { url: "https://ci.example.com/hook", secret };
    const fields = { ...owner, name: "web", config, events: ["issues"] };
    const at = { ...owner, hook_id: (await api.createWebhook(fields)).id };
    await refused(api.createWebhook(fields), 422, "already exists");
    await refused(api.createWebhook({ ...fields, config: { url: "ci" } }), 422, "URL");
    expect(await fake.waitForDeliveries()).toMatchObject([
      { event: "ping", status: expect.stringContaining("only to loopback") },
    ]);

    fake.addReceiver(config.url, new Webhooks({ secret }));
    await redeliverFailed(github, at as any);
    seed.addIssue({ title: "Sent as a form" });
    seed.addCommit({ files: { "a.txt": "Not subscribed" } });
    await api[`updateWebhookConfigFor${suffix}`]({ ...at, content_type: "json" });
    await api.pingWebhook(at);
    expect(await delivered(fake)).toEqual(["ping", "issues.opened", "ping"]);
    const all = await api.listWebhookDeliveries({ ...at, per_page: 3 }).all();
    expect(all.map(({ status_code }) => status_code)).toEqual([200, 200, 200, 502]);
    const first = { ...at, delivery_id: all[3].id };
    expect((await api.getWebhookDelivery(first)).request.headers["X-GitHub-Event"]).toBe("ping");
    passTime(4 * 86_400_000);
    await refused(api.redeliverWebhookDelivery(first), 422);

    await api.updateWebhook({ ...at, active: false, config: { url: config.url } });
    expect(await api[`getWebhookConfigFor${suffix}`](at)).not.toHaveProperty("secret");
    seed.addIssue({ title: "Not sent" });
    expect(await delivered(fake)).toEqual([]);
    expect((await api.getWebhook(at)).events).toEqual(["issues"]);
    await api.deleteWebhook(at);
    expect(await api.listWebhooks(owner).all()).toEqual([]);
  });

  test("a URL on loopback gets signed deliveries", async () => {
    const { fake, seed, github } = setUp();
    const webhooks = new Webhooks({ secret });
    const refs: string[] = [];
    webhooks.on("push", ({ payload }) => void refs.push(payload.ref));
    const server = createServer(webhooks.node);
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => void server.close().closeAllConnections());
    const to = `http://127.0.0.1:${(server.address() as any).port}/`;
    const at = { repo, hook_id: seed.addWebhook({ to, secret, events: ["issues"] }).id };
    await github.repos.updateWebhook({ ...at, add_events: ["push", "repository_dispatch"], remove_events: ["issues"] });
    await github.repos.testPushWebhook(at);
    await github.repos.createDispatchEvent({ repo, event_type: "sync" });
    expect(await delivered(fake)).toEqual(["push", "repository_dispatch.sync"]);
    expect(refs).toEqual(["refs/heads/main"]);
    expect((await github.repos.getWebhook(at)).last_response.code).toBe(200);
  });
});
