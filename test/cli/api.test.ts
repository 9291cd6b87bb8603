import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { example } from "../support/examples.js";
import { sendJson, serve } from "../support/server.js";
import { BIN, hubwright, launch, start, startOnTerminal, tempFile, until } from "./process.js";

const REPO = "repo=acme/widget";
const ACTIONS = { env: { GITHUB_ACTIONS: "true" } };
const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));

const answering = (body: unknown, status = 200) => serve((_, response) => sendJson(response, status, body));
const sending = (content: string | Buffer) => serve((_, response) => response.end(content));
const issue = (number: number, fields = {}) => example("issues/get", { number, node_id: `I_${number}`, ...fields });
const lines = (text: string) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

describe("values", () => {
  test.each([
    ["issues.setLabels", "issue_number=1", "labels=[bug,p1]"],
    ["issues.setLabels", "issue_number=1", 'labels=["bug","p1",]'],
    ["issues.setLabels", "issue_number=1", "labels=['bug']"],
    ["issues.addAssignees", "issue_number=1", 'assignees=["ada"'],
    ["deployments.create", "ref=main", 'payload={"size":1,}'],
  ])("%s %s %s is a usage error", async (...args) => {
    const { url, requests } = await answering({});
    const { code, stderr } = await hubwright(url, ["api", ...args, REPO]);
    expect([code, requests]).toEqual([2, []]);
    expect(stderr).toContain("is not valid JSON");
  });

  test.each([
    ["labels@=-", "bug\np1\n"],
    ["labels[]@=-", "bug\r\np1"],
    ["labels=bug\rp1", ""],
  ])("%j with a label on each line is a usage error", async (argument, input) => {
    const { url, requests } = await answering([]);
    const { code, stderr } = await hubwright(url, ["api", "issues.setLabels", REPO, "issue_number=1", argument], {
      input,
    });
    expect([code, requests]).toEqual([2, []]);
    expect(stderr).toContain("several lines");
  });

  test.each([
    ["bug\r\n", ["bug"]],
    ['[\n  "bug",\n  "p1"\n]\n', ["bug", "p1"]],
  ])("a list's file may hold %j", async (input, labels) => {
    const { url, requests } = await answering([]);
    await hubwright(url, ["api", "issues.setLabels", REPO, "issue_number=1", "labels@=-"], { input });
    expect(JSON.parse(`${requests[0]?.body}`)).toEqual({ labels });
  });

  test("take the types of their parameters", async () => {
    const { url, requests } = await answering(issue(7), 201);
    const values = ["title=123", "body=@octocat a=b\nc", "milestone=3", "labels=a,b", "labels=[wip]", "assignees=null"];
    const { code, stdout } = await hubwright(url, ["api", "issues.create", REPO, ...values]);
    expect([code, lines(stdout)]).toEqual([0, [issue(7)]]);
    expect(requests).toMatchObject([{ method: "POST", url: "/repos/acme/widget/issues" }]);
    expect(JSON.parse(`${requests[0]?.body}`)).toEqual({
      title: "123",
      body: "@octocat a=b\nc",
      milestone: 3,
      labels: ["a,b", "[wip]"],
      assignees: ["null"],
    });
  });

  test.each([
    [
      "issues.update issue_number=1 title=null body:=null milestone=null labels=[]",
      '{"title":"null","body":null,"milestone":null,"labels":[]}',
    ],
    ['issues.update issue_number=1 body= labels=["a","b"] labels[]=[1]', '{"body":"","labels":["a","b","[1]"]}'],
    ["releases.create tag_name=1.10 name=true draft=true", '{"tag_name":"1.10","name":"true","draft":true}'],
    [
      'deployments.create ref=1e3 payload={"id":3800000000000000123}',
      '{"ref":"1e3","payload":{"id":3800000000000000123}}',
    ],
    [
      "actions.createWorkflowDispatch workflow_id=ci.yml ref=main inputs[v]=1.10 inputs[n]:=2 inputs[__proto__][a.b]=c",
      '{"ref":"main","inputs":{"v":"1.10","n":2,"__proto__":{"a.b":"c"}}}',
    ],
    [
      "actions.reviewPendingDeploymentsForRun run_id=1 environment_ids=4 environment_ids=5 state=approved comment=6",
      '{"environment_ids":[4,5],"state":"approved","comment":"6"}',
    ],
  ])("%s", async (line, body) => {
    const { url, requests } = await answering({ message: "No" }, 422);
    expect((await hubwright(url, ["api", ...line.split(" "), REPO])).code).toBe(1);
    const sent = `${requests[0]?.body}`;
    expect(JSON.parse(sent)).toEqual(JSON.parse(body));
    expect(sent.match(/\d{16,}/)?.[0]).toBe(body.match(/\d{16,}/)?.[0]);
  });

  test("come from a file and from stdin", async () => {
    const { url, requests } = await answering(issue(7), 201);
    const args = ["api", "issues.create", REPO, "title@=-", `body@=${tempFile("body.md", "naïve\n")}`];
    expect((await hubwright(url, args, { input: "42" })).code).toBe(0);
    expect(JSON.parse(`${requests[0]?.body}`)).toEqual({ title: "42", body: "naïve\n" });
  });

  test("a big id stays exact, going in and coming out", async () => {
    const reply = JSON.stringify(example("repos/get-webhook-delivery", { id: "ID" })).replace(
      '"ID"',
      "3800000000000000123",
    );
    const { url, requests } = await sending(reply);
    const args = ["api", "repos.getWebhookDelivery", REPO, "hook_id=1", "delivery_id=3800000000000000123"];
    expect((await hubwright(url, args)).stdout).toBe(`${reply}\n`);
    expect(requests[0]?.url).toBe("/repos/acme/widget/hooks/1/deliveries/3800000000000000123");
  });

  test("an upload is sent byte for byte, from a file or from stdin", async () => {
    const { url, requests } = await answering(example("repos/get-release-asset", { size: 256, digest: null }), 201);
    const args = ["api", "releases.uploadAsset", REPO, "release_id=1", "name=a.bin"];
    expect((await hubwright(url, [...args, `data@=${tempFile("b.bin", EVERY_BYTE)}`])).code).toBe(0);
    expect((await hubwright(url, [...args, "data@=-"], { input: EVERY_BYTE })).code).toBe(0);
    const upload = ["/repos/acme/widget/releases/1/assets?name=a.bin", EVERY_BYTE];
    expect(requests.map(({ url, body }) => [url, body])).toEqual([upload, upload]);
  });

  test.each([
    ["issues.craete", 'Did you mean "issues.create"?'],
    ["repos.createRelease", 'Did you mean "releases.create"?'],
    ["isues", 'Did you mean "issues"?'],
    ["constructor.name", "Unknown method"],
    ["deployments.run", "only from a program"],
    ["deployments.current", "needs a value for environment"],
    ["deployments.current environment=a --include", "--include is for one operation"],
    ["repos.get --limit 1", "--limit is for a list"],
    ["issues.list --limit 0", "above 0"],
    ["issues.create -f title=x", "is for a route"],
    ["issues.create title=see docs/intro", "Expected name=value"],
    ["repos.get a/b repo=c/d", "given twice"],
    ["repos.get a/b --repo c/d", "either --repo or a/b"],
    ["repos/delete", "does not take its repository from the environment"],
    ["issues/creat title=x", 'did you mean "issues/create"?'],
    ["repos/a/b/forks sort=newest", "needs its verb"],
    ["-X DELETE repos/{owner}/{repo}", "does not take its repository from the environment"],
    ["-X FETCH user", "not a verb"],
    ["repos/a/b -R c/d", "no {owner} or {repo}"],
    ["repos/a/b/issues -f title=x --paginate", "are for a GET"],
    ["repos/a/b/branches/{branch}", '"branch" is missing'],
    ["http://127.0.0.1:1/user", "must be under"],
    ["user -H Accept", "A header must be"],
    ["user --cache 1h", "must be a folder"],
    ["issues.constructor", "Unknown method"],
    ["issues.create titel=x", 'Did you mean "title"?'],
    ["issues.create", "needs a value for title"],
    ["issues.create title", "Expected name=value"],
    ["issues.create title=a title=b", '"title" is given twice'],
    ["issues.create title[a]=b", "has no [a]"],
    ["issues.create title:={", "not valid JSON"],
    ["issues.create title@=missing.md", 'Cannot read "missing.md"'],
    ["issues.create title@=- body@=-", "Only one value"],
    ["issues.get issue_number=", "must be a number, but is empty"],
    ["releases.create tag_name=v1 draft=yes", "must be true or false"],
    ["issues.list repo=", "Give the repository as OWNER/NAME"],
    ["repos.get repo=a/b --repo c/d", "either --repo or repo="],
    ["meta.getZen --repo a/b", "takes no --repo"],
    ["repos.delete", "does not take its repository from the environment"],
  ])("%s is refused before sending", async (line, message) => {
    const { url, requests } = await answering({});
    const { code, stderr } = await hubwright(url, ["api", ...line.split(" ")], { env: { GH_REPO: "acme/widget" } });
    expect(stderr).toContain(message);
    expect([code, requests]).toEqual([2, []]);
  });

  test("a file that is not UTF-8 is refused as text", async () => {
    const { url } = await answering({});
    const outcome = await hubwright(url, ["api", "issues.create", REPO, "title@=-"], { input: EVERY_BYTE });
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining("not UTF-8") });
  });
});

describe("the repository", () => {
  const both = { GH_REPO: "gh/repo", GITHUB_REPOSITORY: "actions/repo" };

  test.each([
    [[REPO], both, "/repos/acme/widget/issues"],
    [["owner=acme", "repo=2048"], both, "/repos/acme/2048/issues"],
    [["repo=2048"], both, "/repositories/2048/issues"],
    [["bare/repo.js"], both, "/repos/bare/repo.js/issues"],
    [["-R", "flag/repo"], both, "/repos/flag/repo/issues"],
    [[], both, "/repos/gh/repo/issues"],
    [[], { GH_REPO: "127.0.0.1/gh/repo" }, "/repos/gh/repo/issues"],
    [[], { ...both, GH_REPO: "" }, "/repos/actions/repo/issues"],
    [[], {}, "/issues"],
  ])("issues.list %j with %j asks for %s", async (args, env, path) => {
    const { url, requests } = await answering([]);
    expect(await hubwright(url, ["api", "issues.list", ...args], { env })).toMatchObject({ code: 0, stdout: "" });
    expect(requests.map((request) => request.url)).toEqual([`${path}?per_page=100`]);
  });

  test.each([
    ["issues/list-for-repo", "/repos/gh/repo/issues?per_page=100"],
    ["issues/list", "/issues?per_page=100"],
  ])("the id %s asks for %s", async (id, path) => {
    const { url, requests } = await answering([]);
    expect((await hubwright(url, ["api", id], { env: both })).code).toBe(0);
    expect(requests.map((request) => request.url)).toEqual([path]);
  });

  test("is never one host's on another", async () => {
    const [own, other] = [await answering([]), await answering([])];
    const workflow = { GITHUB_ACTIONS: "true", GITHUB_REPOSITORY: "acme/widget" };
    for (const env of [
      { GH_REPO: "localhost/acme/widget" },
      { ...workflow, GH_HOST: other.url, GH_ENTERPRISE_TOKEN: "other-token" },
      { ...workflow, GITHUB_SERVER_URL: other.url },
    ]) {
      const outcome = await hubwright(`${own.url}/api/v3`, ["api", "pulls.list"], { env });
      expect(outcome).toMatchObject({ code: 2, stderr: expect.stringMatching(/GH_REPO .* localhost|another host/) });
    }
    expect([...own.requests, ...other.requests]).toEqual([]);
  });
});

describe("results", () => {
  test("a check prints a boolean, and an empty reply nothing", async () => {
    const { url } = await serve(({ url }, response) => response.writeHead(url.includes("/2/") ? 404 : 204).end());
    const merged = (number: number) => hubwright(url, ["api", "pulls.checkIfMerged", REPO, `pull_number=${number}`]);
    expect(await merged(1)).toMatchObject({ code: 0, stdout: "true\n" });
    expect(await merged(2)).toMatchObject({ code: 0, stdout: "false\n" });
    expect(await hubwright(url, ["api", "repos.delete", REPO])).toMatchObject({ code: 0, stdout: "", stderr: "" });
  });

  const hostile = "a\x1b]0;title\x07\x9b2J\u202eb\rc\r\n\td";
  const diff = ["api", "pulls.getDiff", REPO, "pull_number=1"];
  const download = ["api", "releases.downloadAsset", REPO, "asset_id=1"];
  const getIssue = ["api", "issues.get", REPO, "issue_number=1"];

  test("--include prints the head of a reply, and of a refusal", async () => {
    const found = await hubwright((await answering(issue(1))).url, [...getIssue, "-i"]);
    expect(found.stdout).toMatch(/^HTTP\/1.1 200 OK\n.*Content-Type: application\/json.*\r\n\r\n\{.*\}\n$/s);
    const refused = await hubwright((await answering({ message: "Gone" }, 410)).url, [...getIssue, "-i"]);
    expect(refused).toMatchObject({ code: 1, stdout: expect.stringMatching(/^HTTP\/1.1 410 Gone\n.*\r\n\r\n$/s) });
  });

  test("text and files are exact in a pipe", async () => {
    expect((await hubwright((await sending(hostile)).url, diff)).stdout).toBe(hostile);
    const run = start((await sending(EVERY_BYTE)).url, download);
    expect([(await run.done).code, run.bytes()]).toEqual([0, EVERY_BYTE]);
  });

  test("a download that is cut short fails", async () => {
    const { url } = await serve((_, response) =>
      response.writeHead(200, { "content-length": 100 }).write("part", () => response.destroy()),
    );
    expect((await hubwright(url, download)).code).toBe(1);
  });

  test("a terminal is sent no control character", async () => {
    const screen = async (server: { url: string }, args: string[]) =>
      (await startOnTerminal(server.url, args).done).stdout.replace(/\r+\n/g, "\n");
    const escaped = "a\\u001b]0;title\\u0007\\u009b2J\\u202eb\\u000dc\n\td\n";
    expect(await screen(await sending(hostile), diff)).toBe(escaped);
    expect(await screen(await sending(hostile), download)).toBe(escaped);
    expect(await screen(await sending(EVERY_BYTE), download)).toMatch(/^hubwright: The output is binary/);
    const json = await screen(await answering(issue(1, { title: hostile })), getIssue);
    expect(json).toMatch(/^\{\n[ -~\n]+$/);
    expect(JSON.parse(json).title).toBe(hostile);
  });

  test("in Actions, JSON keeps its values and holds no workflow command", async () => {
    const title = "##[error]x\n::add-mask::y \\###[group]";
    const { stdout } = await hubwright((await answering(issue(1, { title }))).url, getIssue, ACTIONS);
    expect(stdout).not.toMatch(/##\[|^\s*::/m);
    expect(JSON.parse(stdout).title).toBe(title);
  });

  test.each(["+ok\n  ::set-output name=a::b\n", "::ERROR::x", "+ x ##[add-mask]y"])(
    "in Actions, the text %j goes only to a file, or with --raw",
    async (text) => {
      const { url } = await sending(text);
      expect(await hubwright(url, diff, ACTIONS)).toMatchObject({ code: 1, stdout: "" });
      expect(await hubwright(url, [...diff, "--raw"], ACTIONS)).toMatchObject({ code: 0, stdout: text });
      const file = tempFile("out");
      await launch(url, "sh", ["-c", '"$@" > "$0"', file, BIN, ...diff], ACTIONS).done;
      expect(readFileSync(file, "utf8")).toBe(text);
    },
  );

  test("in Actions, a command split over two chunks is caught, and C++ is not", async () => {
    const opening = " ::std::move(x);\n:";
    const { url } = await serve(async (_, response) => {
      response.write(opening);
      await until(() => run.stdout() === opening);
      response.end(":error::x\n");
    });
    const run = start(url, download, ACTIONS);
    expect(await run.done).toMatchObject({ code: 1, stdout: opening });
  });
});

describe("lists", () => {
  /** Serves `last` pages of one issue each. */
  async function pages(last: number, fields = {}, failAt = 0) {
    const server = await serve((_, response, page) => {
      if (page === failAt) return sendJson(response, 403, { message: "No more" });
      const link = `<${server.url}/repos/acme/widget/issues?page=${page + 1}>; rel="next"`;
      sendJson(response, 200, [issue(page, fields)], page < last ? { link } : {});
    });
    return server;
  }
  const list = ["api", "issues.list", REPO, "state=all", "labels=a,b"];

  test("stream as JSON Lines", async () => {
    const { url, requests } = await pages(3);
    const { code, stdout, stderr } = await hubwright(url, list);
    expect([code, stderr, lines(stdout)]).toEqual([0, "", [issue(1), issue(2), issue(3)]]);
    expect(requests[0]?.url).toBe("/repos/acme/widget/issues?state=all&labels=a%2Cb&per_page=100");
  });

  test("--limit asks for no page that it does not need, and --include prints each one's head", async () => {
    const { url, requests } = await pages(5);
    const { stdout } = await hubwright(url, [...list, "--limit", "2", "--include"]);
    const [, ...bodies] = stdout.split(/^HTTP\/1\.1 200 OK\n(?:[\w-]+: .*\r\n)+\r\n/m);
    expect([bodies.map(lines), requests.length]).toEqual([[[issue(1)], [issue(2)]], 2]);
    const cut = await hubwright((await answering([issue(1), issue(2)])).url, [...list, "--limit", "1"]);
    expect(lines(cut.stdout)).toEqual([issue(1)]);
  });

  test.each([["issues.list"], ["repos/{owner}/{repo}/issues"]])(
    "%s --stable skips nothing when one item goes and another comes",
    async (name) => {
      const numbers = Array.from({ length: 150 }, (_, index) => index + 1);
      const { url } = await serve(({ url: path }, response, count) => {
        if (count === 2) numbers.splice(0, 151, ...numbers.slice(1), 151);
        const query = new URL(path, url).searchParams;
        const [page, size] = [Number(query.get("page") ?? 1), Number(query.get("per_page"))];
        const link = `<${url}/repos/acme/widget/issues?per_page=${size}&page=${page + 1}>; rel="next"`;
        const items = numbers.slice((page - 1) * size, page * size).map((id) => issue(id, { id }));
        sendJson(response, 200, items, page * size < numbers.length ? { link } : {});
      });
      const { stdout } = await hubwright(url, ["api", name, "acme/widget", "--stable"]);
      expect(
        lines(stdout)
          .flat()
          .map(({ number }) => number),
      ).toEqual([1, ...numbers]);
    },
  );

  test("a page that fails is a failure, after whole lines", async () => {
    const { code, stdout } = await hubwright((await pages(3, {}, 2)).url, list);
    expect([code, lines(stdout)]).toEqual([1, [issue(1)]]);
  });

  test("one that GitHub cut short is told on stderr", async () => {
    const { url } = await answering(example("search/repos", { incomplete_results: true }));
    const { code, stdout, stderr } = await hubwright(url, ["api", "search.repos", "q=language:C++"]);
    expect([code, lines(stdout).length]).toEqual([0, 1]);
    expect(stderr).toMatch(/^hubwright: the list at .* is truncated: .*\n$/);
  });

  test("wait for a slow reader, and end quietly when it leaves", async () => {
    const { url, requests } = await pages(1000, { body: "x".repeat(4_000_000) });
    const run = start(url, list);
    run.child.stdout.pause();
    await until(() => requests.length > 0);
    await sleep(1000);
    run.child.stdout.destroy();
    expect(await run.done).toMatchObject({ code: 0, stderr: "" });
    expect(requests).toHaveLength(1);
  });
});

test("help lists the resources, a resource's methods and a method's parameters", async () => {
  const { url } = await answering({});
  const help = async (...args: string[]) =>
    (await hubwright(url, ["api", ...args, "--help"], { env: { GITHUB_TOKEN: undefined } })).stdout;
  expect(await help()).toMatch(/Resources:\n {2}actions, .*\busers\n/s);
  expect(await help("releases")).toMatch(/releases\.getLatest\s+GET \/repos\/\{owner\}\/\{repo\}\/releases\/latest/);
  expect(await help("releases.create")).toMatch(/tag_name +string +required\n.*draft +boolean\n/s);
  expect(await help("pulls.merge")).toMatch(/merge_method +string\n +one of: merge, squash, rebase\n/);
  expect(await help("dependabot.listAlertsForRepo")).toContain("one of: low, medium, high, critical\n");
  expect(await help("git.createTree")).toMatch(/ type is one of: blob, tree, commit\n/);
});
