// Real programs, unchanged, each through its whole job and then a second run.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Client } from "hubwright";
import { type TestContext, test, vi } from "vitest";
import { freePort, here, repo, setUp, TOKEN } from "./setting.js";

const commentsOn = async (github: Client, issue_number: number) =>
  (await github.issues.listComments({ repo, issue_number }).all()).map(({ body }) => body);

test("semantic-release verifies, publishes and tells what it released", async (context) => {
  const { expect } = context;
  const { github, seed, url, node, write } = await setUp(context);
  write("widget.tgz", "packed");
  const env = { GITHUB_TOKEN: TOKEN, GITHUB_URL: url, GITHUB_API_URL: url };

  // What an earlier run that failed has left.
  const failure = seed.addIssue({ body: "<!-- semantic-release:github -->", labels: ["semantic-release"] });

  for (const version of ["1.0.0", "1.1.0"]) {
    const issue = seed.addIssue({ title: "It squeaks" });
    const pull = seed.addPullRequest({ body: `Fixes #${issue.number}`, files: { VERSION: version }, state: "merged" });
    const commits = [pull.head.sha, pull.merge_commit_sha].map((hash) => ({ hash, message: "fix: oil it" }));
    await node("clients/semantic-release.js", [JSON.stringify({ version, commits })], env);

    expect(await github.releases.getLatest(repo)).toMatchObject({
      tag_name: `v${version}`,
      draft: false,
      body: expect.stringMatching(/^Notes of .*npm package/s),
      assets: [{ name: "widget.tgz", label: "The package", size: 6 }],
    });
    expect(seed.sha(`v${version}`)).toBe(pull.merge_commit_sha);
    for (const issue_number of [issue.number, pull.number]) {
      expect(await commentsOn(github, issue_number)).toEqual([expect.stringContaining(`version ${version}`)]);
      expect((await github.issues.get({ repo, issue_number })).labels).toMatchObject([{ name: "released" }]);
    }
  }
  expect((await github.issues.get({ repo, issue_number: failure.number })).state).toBe("closed");
});

test("release-please opens its pull request, keeps it up to date, and releases it once", async (context) => {
  const { expect } = context;
  const files = {
    "package.json": '{\n  "name": "widget",\n  "version": "1.0.0"\n}\n',
    "release-please-config.json":
      '{ "packages": { ".": { "release-type": "node", "include-component-in-tag": false } } }',
    ".release-please-manifest.json": '{ ".": "1.0.0" }',
  };
  const { github, seed, url, node } = await setUp(context, { files });
  const where = ["--token", TOKEN, "--repo-url", repo, "--api-url", url, "--graphql-url", url];
  const run = (command: string) => node("node_modules/.bin/release-please", [command, ...where]);
  const open = () => github.pulls.list(repo).all();
  seed.addRelease({ tag_name: "v1.0.0" });

  seed.addCommit({ message: "fix: oil the hinge", files: { "hinge.js": "1" } });
  await run("release-pr");
  const [first] = await open();
  expect(first).toMatchObject({
    title: expect.stringContaining("release"),
    labels: [{ name: "autorelease: pending" }],
  });
  expect(first?.body).toMatch(/1\.0\.1.*oil the hinge/s);

  const feature = seed.addPullRequest({ files: { "bell.js": "1" } });
  await github.pulls.merge({
    repo,
    pull_number: feature.number,
    merge_method: "squash",
    commit_title: "feat: add a bell",
  });
  await run("release-pr");
  expect(await open()).toMatchObject([{ number: first?.number, body: expect.stringMatching(/1\.1\.0.*add a bell/s) }]);

  const pull_number = first?.number as number;
  const { sha } = await github.pulls.merge({ repo, pull_number, merge_method: "squash" });
  expect(await github.repos.readText({ repo, path: "package.json" })).toContain('"version": "1.1.0"');
  expect(await github.repos.readText({ repo, path: "CHANGELOG.md" })).toContain("add a bell");
  for (const command of ["github-release", "github-release", "release-pr"]) await run(command);
  expect(await github.releases.list(repo).all()).toMatchObject([
    { tag_name: "v1.1.0", body: expect.stringContaining("add a bell") },
    { tag_name: "v1.0.0" },
  ]);
  expect(seed.sha("v1.1.0")).toBe(sha);
  expect((await github.pulls.get({ repo, pull_number })).labels).toMatchObject([{ name: "autorelease: tagged" }]);
  expect(await commentsOn(github, pull_number)).toEqual([expect.stringContaining("v1.1.0")]);
  expect(await open()).toEqual([]);
});

test("ghcommit makes a branch, commits on it, and rebuilds it", async (context) => {
  const { expect } = context;
  const { github, seed, url, node } = await setUp(context, { files: { "old.txt": "old", "kept.txt": "kept" } });
  const run = (options: object) =>
    node("clients/ghcommit.js", [url, TOKEN, JSON.stringify({ branch: "next", ...options })]);
  const ahead = async () => {
    const { commits, files } = await github.repos.compareCommits({ repo, base: "main", head: "next" });
    return [commits.map(({ commit }) => commit.message), files?.map(({ status, filename }) => `${status} ${filename}`)];
  };

  await run({ base: { branch: "main" }, message: "One\n\nWhy", files: { "a/b.txt": "héllo" }, deletions: ["old.txt"] });
  expect(await github.repos.readText({ repo, path: "a/b.txt", ref: "next" })).toBe("héllo");
  await run({ base: { branch: "next" }, message: "Two", files: { "c.txt": "c" } });
  expect(await ahead()).toEqual([
    ["One\n\nWhy", "Two"],
    ["added a/b.txt", "added c.txt", "removed old.txt"],
  ]);
  await run({ base: { commit: seed.sha() }, force: true, message: "Anew", files: { "d.txt": "d" } });
  expect(await ahead()).toEqual([["Anew"], ["added d.txt"]]);
});

const WELCOME = { ".github/welcome.yml": "greeting: Welcome\nlabel: triage\n" };

test("a Probot app reads its configuration and answers an issue", async (context) => {
  const { expect } = context;
  const { github, seed, url, node, write } = await setUp(context, {
    files: WELCOME,
  });
  const issue = seed.addIssue({ title: "It squeaks" });
  write(
    "event.json",
    JSON.stringify({ action: "opened", issue, repository: await github.repos.get(repo), sender: issue.user }),
  );
  const args = [
    "receive",
    "--base-url",
    url,
    "-t",
    TOKEN,
    "-e",
    "issues",
    "-p",
    "event.json",
    here("clients/probot-app.js"),
  ];

  for (const before of [0, 1]) {
    await node("node_modules/.bin/probot", args);
    expect(await commentsOn(github, issue.number)).toEqual([`Welcome, @maya! (${before} before)`]);
    expect(await github.issues.get({ repo, issue_number: issue.number })).toMatchObject({
      labels: [{ name: "triage" }],
      reactions: { eyes: 1 },
    });
  }
});

test("the same app, as a server, gets signed webhooks and acts as its installation", async (context) => {
  const { expect } = context;
  const { fake, github, url, node } = await setUp(context, { files: WELCOME, private: true });
  const app = fake.addApp({ slug: "welcome", permissions: { issues: "write", contents: "read" } });
  app.install("acme");
  const port = await freePort();
  app.setWebhook({ to: `http://127.0.0.1:${port}/api/github/webhooks`, secret: "hush", events: ["issues"] });
  const env = {
    APP_ID: String(app.id),
    PRIVATE_KEY: app.privateKey,
    WEBHOOK_SECRET: "hush",
    GHE_PROTOCOL: "http",
    GHE_HOST: new URL(url).host,
  };
  const ended = node(
    "node_modules/.bin/probot",
    ["run", "--host", "127.0.0.1", "--port", String(port), here("clients/probot-app.js")],
    env,
  );
  await Promise.race([
    ended,
    vi.waitFor(() => fetch(`http://127.0.0.1:${port}/ping`), { timeout: 120_000, interval: 200 }),
  ]);

  for (const issue_number of [1, 2]) {
    await github.issues.create({ repo, title: "It squeaks" });
    await vi.waitFor(async () => expect((await github.issues.get({ repo, issue_number })).reactions?.eyes).toBe(1), {
      timeout: 60_000,
      interval: 500,
    });
    expect(await github.issues.listComments({ repo, issue_number }).all()).toMatchObject([
      { body: "Welcome, @maya! (0 before)", user: { login: "welcome[bot]" } },
    ]);
  }
});

/** Both scripts take a version from an issue, through a pull request, to a release. */
async function releaseTwice(context: TestContext, interpreter: string, script: string): Promise<void> {
  const { expect } = context;
  const { github, url, run, write } = await setUp(context, { files: { VERSION: "0.9" } });
  write("widget.tgz", "packed");
  const runs = [
    { was: "0.9", version: "1.0", issue_number: 1, closed: [2, 1], found: 1 },
    { was: "1.0", version: "1.1", issue_number: 3, closed: [4, 3, 2, 1], found: 2 },
  ];
  for (const { version, issue_number, ...seen } of runs) {
    const printed = JSON.parse(await run(interpreter, [here(script), url, TOKEN, version]));
    expect(printed).toEqual({ ...seen, files: ["VERSION"], latest: `v${version}` });
    expect(await github.issues.get({ repo, issue_number })).toMatchObject({
      state: "closed",
      comments: 1,
      labels: [{ name: "release" }],
      assignees: [{ login: "robin" }],
      milestone: { title: version },
    });
    expect(await github.repos.readText({ repo, path: "VERSION", ref: `v${version}` })).toBe(version);
    expect((await github.releases.getLatest(repo)).assets).toMatchObject([{ name: "widget.tgz", size: 6 }]);
    expect(await github.repos.listBranches(repo).all()).toMatchObject([{ name: "main" }]);
  }
}

// Debian's packages are for Debian's Python, which may not be the first on the path.
test("PyGithub", (context) => releaseTwice(context, "/usr/bin/python3", "clients/pygithub.py"));

test("Octokit.rb", (context) => releaseTwice(context, "ruby", "clients/octokit.rb"));

async function setUpGh(context: TestContext) {
  const setting = await setUp(context, {}, { tls: true });
  const { host } = new URL(setting.url);
  const env = {
    GH_HOST: host,
    GH_ENTERPRISE_TOKEN: TOKEN,
    SSL_CERT_FILE: join(setting.folder, "cert.pem"),
    GH_NO_UPDATE_NOTIFIER: "1",
    GH_PROMPT_DISABLED: "1",
    GH_TELEMETRY: "false",
  };
  const gh = (command: string) => setting.run("gh", ["--repo", `${host}/${repo}`, ...command.split(" ")], env);
  await setting.run("gh", ["auth", "status"], env);
  return { ...setting, gh, json: async (command: string) => JSON.parse(await gh(command)) };
}

test("gh issue", async (context) => {
  const { expect } = context;
  const { github, gh, json, url } = await setUpGh(context);
  await github.issues.createMilestone({ repo, title: "v1" });
  for (const name of ["noise", "urgent"]) await gh(`label create ${name} --color ff0000`);

  for (const issue_number of [1, 2]) {
    const printed = await gh("issue create --title Squeak --body Loud --label noise --assignee @me --milestone v1");
    expect(printed).toBe(`${url}/${repo}/issues/${issue_number}\n`);
    await gh(`issue comment ${issue_number} --body Frist`);
    await gh(`issue comment ${issue_number} --edit-last --body First`);
    await gh(`issue edit ${issue_number} --title Creak --add-label urgent --remove-label noise --add-assignee maya`);
    expect(await gh(`issue view ${issue_number}`)).toMatch(/title:\tCreak.*labels:\turgent.*milestone:\tv1/s);
    expect(await gh(`issue view ${issue_number} --comments`)).toContain("First");
    expect(await gh("issue status")).toContain("Creak");
    expect(await json("issue list --assignee robin --json number")).toEqual([{ number: issue_number }]);
    expect(await json("issue list --label urgent --search Creak --json number")).toEqual([{ number: issue_number }]);
    for (const command of ["close", "reopen", "lock --reason resolved", "unlock"])
      await gh(`issue ${command} ${issue_number}`);
    await gh(`issue close ${issue_number} --reason completed --comment Done`);

    expect(await github.issues.get({ repo, issue_number })).toMatchObject({
      title: "Creak",
      state: "closed",
      state_reason: "completed",
      labels: [{ name: "urgent" }],
      assignees: [{ login: "robin" }, { login: "maya" }],
      milestone: { title: "v1" },
    });
    expect(await commentsOn(github, issue_number)).toEqual(["First", "Done"]);
  }
  expect(await json(`issue view 1 --json ${await jsonFieldsOf(gh, "issue view 1")}`)).toMatchObject({ title: "Creak" });
});

/** Every field that a command can print as JSON, which it lists when given none. */
async function jsonFieldsOf(gh: (command: string) => Promise<string>, command: string): Promise<string> {
  const help = await gh(`${command} --json`).catch(({ message }) => message);
  return help.match(/(?<=^ {2})\w+$/gm).join();
}

test("gh pr", async (context) => {
  const { expect } = context;
  const { github, seed, gh, json, url } = await setUpGh(context);
  await gh("label create feature");

  for (const pull_number of [1, 2]) {
    const [head, path] = [`bell-${pull_number}`, `bell-${pull_number}.js`];
    seed.addCommit({ branch: head, files: { [path]: "ring\n" } });
    const create = `pr create --head ${head} --base main --title Bell --body Rings --draft --label feature --reviewer maya`;
    expect(await gh(create)).toBe(`${url}/${repo}/pull/${pull_number}\n`);
    await expect(gh(create)).rejects.toThrow("already exists");
    for (const command of [
      "ready",
      "edit --title Gong --add-assignee @me",
      "comment --body Listen",
      "review --comment --body Loud",
      "close",
      "reopen",
    ]) {
      await gh(`pr ${command} ${pull_number}`);
    }
    await github.pulls.createReview({ repo, pull_number, event: "APPROVE" });
    seed.addCheckRun({ ref: head, name: "unit", conclusion: "success" });
    seed.addCommitStatus({ ref: head, context: "lint", state: "success" });

    expect(await gh(`pr checks ${pull_number}`)).toMatch(/^(lint|unit)\tpass.*\n(lint|unit)\tpass/);
    expect(await gh(`pr diff ${pull_number}`)).toContain("+ring");
    expect(await gh(`pr view ${head}`)).toMatch(/title:\tGong.*state:\tOPEN.*maya \(Approved\)/s);
    expect(await gh("pr status")).toContain("Gong");
    expect(await json("pr list --base main --json number,isDraft")).toEqual([{ number: pull_number, isDraft: false }]);
    expect(await json(`pr view ${head} --json ${await jsonFieldsOf(gh, "pr view 1")}`)).toMatchObject({
      files: [{ path, additions: 1 }],
      mergeStateStatus: "CLEAN",
      reviewDecision: "APPROVED",
    });

    await gh(`pr merge ${pull_number} --squash --delete-branch --subject Chime`);
    expect(await github.pulls.get({ repo, pull_number })).toMatchObject({
      merged_by: { login: "robin" },
      labels: [{ name: "feature" }],
      assignees: [{ login: "robin" }],
    });
    expect((await github.repos.getCommit({ repo, ref: "main" })).commit.message).toMatch(/^Chime/);
    expect(await github.repos.listBranches(repo).all()).toMatchObject([{ name: "main" }]);
  }
});

test("gh release", async (context) => {
  const { expect } = context;
  const { github, seed, gh, json, folder, write } = await setUpGh(context);

  for (const tag of ["v1.0.0", "v1.1.0"]) {
    seed.addPullRequest({ title: `Towards ${tag}`, files: { VERSION: tag }, state: "merged" });
    write("widget.tgz", "first try");
    await gh(`release create ${tag} widget.tgz --draft --generate-notes`);
    write("widget.tgz", `packed ${tag}`);
    await gh(`release upload ${tag} widget.tgz --clobber`);
    await gh(`release edit ${tag} --draft=false --title Widget`);
    await gh(`release download ${tag} --dir ${tag}`);

    expect(readFileSync(join(folder, tag, "widget.tgz"), "utf8")).toBe(`packed ${tag}`);
    expect(await gh("release list")).toMatch(new RegExp(`^Widget\tLatest\t${tag}\t`));
    expect(await json("release view --json tagName,body")).toEqual({
      tagName: tag,
      body: expect.stringContaining(`Towards ${tag}`),
    });
    expect(seed.sha(tag)).toBe(seed.sha());
  }
  await gh("release delete v1.0.0 --yes --cleanup-tag");
  expect(await github.releases.list(repo).all()).toMatchObject([
    { tag_name: "v1.1.0", assets: [{ name: "widget.tgz" }] },
  ]);
  expect(await github.repos.listTags(repo).all()).toMatchObject([{ name: "v1.1.0" }]);
});
