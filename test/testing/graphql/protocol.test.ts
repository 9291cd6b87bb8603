import { RateLimitError } from "hubwright";
import { appAuth } from "hubwright/auth";
import { describe, expect, test } from "vitest";
import { refused, repo } from "../setting.js";
import { REPO, setUpGraphql } from "./asking.js";

describe("GraphQL's protocol", () => {
  test("aliases, fragments, directives, variables as text, introspection and Enterprise's path all work", async () => {
    const { fake, seed, ask } = setUpGraphql();
    seed.addIssue();
    seed.addPullRequest({ state: "merged" });
    const query = `query($no: Boolean!) { ${REPO} { a: issueOrPullRequest(number: 1) { ...state } b: issueOrPullRequest(number: 2) { ...state }
        name @include(if: $no) issues @include(if: $no) { nodes { id } } } __type(name: "IssueState") { enumValues { name } } }
      fragment state on IssueOrPullRequest { __typename ... on Issue { state } ... on PullRequest { state } }`;
    expect(await ask(query, '{ "no": false }')).toEqual({
      repository: { a: { __typename: "Issue", state: "OPEN" }, b: { __typename: "PullRequest", state: "MERGED" } },
      __type: { enumValues: [{ name: "CLOSED" }, { name: "OPEN" }] },
    });
    const enterprise = fake.client({ baseUrl: "https://ghe.example.test/api/v3" });
    expect(await enterprise.graphql(`{ ${REPO} { url } }`)).toEqual({
      repository: { url: "https://ghe.example.test/acme/widget" },
    });
  });

  test.each([
    [
      "{ viewer { nick } }",
      { extensions: { code: "undefinedField" }, message: "Field 'nick' doesn't exist on type 'User'" },
    ],
    ["{ viewer(id: 1) { id } }", { extensions: { code: "argumentNotAccepted" } }],
    ["{ user { id } }", { message: "Field 'user' is missing required arguments: login" }],
    ["query($a: ID) { viewer { id } }", { extensions: { code: "variableNotUsed" } }],
    ["query($id: ID!) { node(id: $id) { id } }", { message: "Variable $id of type ID! was provided invalid value" }],
    [`{ ${REPO} { object(oid: "main") { id } } }`, { message: expect.stringContaining("to GitObjectID") }],
    ["{ viewer { a: login a: name } }", { message: expect.stringContaining("conflict") }],
    ["{ viewer {", { locations: [{ line: 1, column: 11 }] }],
    ["query A { viewer { id } } query B { viewer { id } }", { message: "An operation name is required" }],
    [
      `{ ${REPO} { issues { nodes { id } } } }`,
      { type: "MISSING_PAGINATION_BOUNDARIES", path: ["repository", "issues"] },
    ],
    [`{ ${REPO} { issues(first: 101) { totalCount } } }`, { type: "EXCESSIVE_PAGINATION" }],
    [`{ ${REPO} { issues(first: 1, last: 1) { totalCount } } }`, { type: "INVALID_PAGINATION" }],
    [`{ ${REPO} { issues(last: -1) { totalCount } } }`, { type: "INVALID_PAGINATION" }],
    [
      `{ ${REPO} { issues(first: 100) { nodes { comments(first: 100) { nodes { reactions(first: 100) { nodes { id } } } } } } } }`,
      { type: "MAX_NODE_LIMIT_EXCEEDED", message: expect.stringContaining("1,010,100") },
    ],
  ])("nothing runs of %s", async (query, error) => {
    const reply = await setUpGraphql().post(query);
    expect(reply).toMatchObject({ errors: [error] });
    expect(reply).not.toHaveProperty("data");
  });

  test("what is not there is NOT_FOUND at its path, and the rest is given", async () => {
    const { post, seed } = setUpGraphql();
    const { node_id } = seed.addIssue();
    const query = `query($id: ID!) { gone: repository(owner: "acme", name: "gone") { id } nodes(ids: ["I_1", $id]) { id }
      ${REPO} { pullRequest(number: 1) { id } release(tagName: "v9") { id } } user(login: "acme") { id } }`;
    const { data, errors } = await post(query, { id: node_id });
    expect(data).toEqual({
      gone: null,
      nodes: [null, { id: node_id }],
      repository: { pullRequest: null, release: null },
      user: null,
    });
    expect(errors.map(({ type, path, message }: any) => `${type} ${path.join(".")} ${message}`)).toEqual([
      "NOT_FOUND gone Could not resolve to a Repository with the name 'acme/gone'.",
      "NOT_FOUND nodes.0 Could not resolve to a node with the global id of 'I_1'",
      "NOT_FOUND repository.pullRequest Could not resolve to a PullRequest with the number of 1.",
      "NOT_FOUND user Could not resolve to a User with the login of 'acme'.",
    ]);
  });

  test("a field or an argument that the fake lacks is an error that names it, and a stub comes first", async () => {
    const { fake, github, refusal } = setUpGraphql();
    await expect(github.graphql(`{ ${REPO} { fundingLinks { url } } }`)).rejects.toThrow(
      "field Repository.fundingLinks",
    );
    expect(fake.requests.at(-1)?.unsupported).toContain('fake.stub("POST /graphql"');
    await expect(github.graphql("{ viewer { repositories(isLocked: false) { totalCount } } }")).rejects.toThrow(
      '"isLocked" of User.repositories',
    );
    await expect(
      github.graphql(`{ ${REPO} { issues(filterBy: { viewerSubscribed: true }) { totalCount } } }`),
    ).rejects.toThrow("viewerSubscribed");
    const repositoryId = (await github.repos.get(repo)).node_id;
    expect(await refusal("createIssue", { repositoryId, title: "A", projectIds: ["P_1"] })).toMatch(
      /^UNSUPPORTED.*"projectIds" of Mutation.createIssue/,
    );
    expect(await github.issues.list(repo).all()).toEqual([]);

    fake.stub("POST /graphql", { data: { viewer: { login: "alice" } } });
    expect(await github.graphql("{ viewer { login } }")).toEqual({ viewer: { login: "alice" } });
  });

  test("it needs a credential, and counts points until they run out", async () => {
    const { fake, github, anonymous, ask, post } = setUpGraphql();
    await refused(anonymous.graphql("{ viewer { id } }"), 401);
    fake.setRateLimit({ resource: "graphql", limit: 100, remaining: 2 });
    const query = `{ rateLimit { cost nodeCount remaining } ${REPO} { issues(first: 100) { nodes {
      labels(first: 5) { nodes { id } } comments(first: 5) { nodes { id } } } } } }`;
    expect((await ask(query)).rateLimit).toEqual({ cost: 2, nodeCount: 1100, remaining: 0 });
    expect(await post(query)).toMatchObject({ errors: [{ type: "RATE_LIMITED" }] });
    await expect(github.graphql(query)).rejects.toBeInstanceOf(RateLimitError);
  });

  test("an installation is its bot, and sees and changes only what it was given", async () => {
    const { fake, client, seed, post } = setUpGraphql({ private: true });
    const hidden = fake.addRepo("acme/secret", { private: true }).addIssue();
    const [issue, pull] = [seed.addIssue(), seed.addPullRequest()];
    const app = fake.addApp({ slug: "triage", permissions: { issues: "write" } });
    const installation_id = app.install("acme", { repositories: ["widget"] }).id;
    const asApp = client({ auth: appAuth({ appId: app.id, privateKey: app.privateKey }) });
    const { token } = await asApp.apps.createInstallationAccessToken({ installation_id });
    const outcome = async (query: string) => {
      const { data, errors = [] } = await post(query, {}, token);
      return [data, ...errors.map(({ type }: any) => type)];
    };
    expect(
      await outcome(
        `{ viewer { login } node(id: "${hidden.node_id}") { id } ${REPO} { issue(number: 1) { viewerCanClose } pullRequest(number: 2) { id } } }`,
      ),
    ).toEqual([
      {
        viewer: { login: "triage[bot]" },
        node: null,
        repository: { issue: { viewerCanClose: true }, pullRequest: null },
      },
      "NOT_FOUND",
      "FORBIDDEN",
    ]);
    expect(
      await outcome(`mutation { closeIssue(input: { issueId: "${issue.node_id}" }) { issue { closed } }
      convertPullRequestToDraft(input: { pullRequestId: "${pull.node_id}" }) { clientMutationId } }`),
    ).toEqual([{ closeIssue: { issue: { closed: true } }, convertPullRequestToDraft: null }, "FORBIDDEN"]);
  });

  test("cursors go both ways, and an item that leaves shifts no other", async () => {
    const { github, seed, inRepo, post } = setUpGraphql();
    for (let count = 0; count < 6; count++) seed.addIssue();
    const page = async (args: string) => {
      const { issues } = await inRepo(`issues(states: OPEN, orderBy: { field: CREATED_AT, direction: DESC }, ${args}) {
        totalCount edges { cursor node { number } } pageInfo { hasNextPage hasPreviousPage startCursor endCursor } }`);
      return { ...issues, ...issues.pageInfo, numbers: issues.edges.map(({ node }: any) => node.number) };
    };
    const first = await page("first: 2");
    expect(first).toMatchObject({
      numbers: [6, 5],
      hasNextPage: true,
      hasPreviousPage: false,
      endCursor: first.edges[1].cursor,
    });
    await github.issues.update({ repo, issue_number: 5, state: "closed" });
    const second = await page(`first: 2, after: "${first.endCursor}"`);
    expect(second).toMatchObject({ numbers: [4, 3], totalCount: 5, hasPreviousPage: true });
    const last = await page("last: 2");
    expect(last).toMatchObject({ numbers: [2, 1], hasNextPage: false, hasPreviousPage: true });
    expect((await page(`last: 9, before: "${second.endCursor}"`)).numbers).toEqual([6, 4]);
    expect((await page(`last: 9, after: "${first.startCursor}", before: "${last.startCursor}"`)).numbers).toEqual([
      4, 3,
    ]);
    expect(await page(`first: 2, after: "${last.endCursor}"`)).toMatchObject({
      numbers: [],
      endCursor: null,
      hasNextPage: false,
    });
    const { errors } = await post(`{ ${REPO} { issues(first: 1, after: "2") { totalCount } } }`);
    expect(errors).toMatchObject([{ type: "INVALID_CURSOR_ARGUMENTS" }]);
  });

  test("a long list is whole, and follows every kind of change", async () => {
    const { github, seed, mutate, inRepo } = setUpGraphql();
    const issues = Array.from({ length: 130 }, () => seed.addIssue());
    const query = `query($cursor: String) { ${REPO} { issues(first: 50, after: $cursor) { nodes { number } pageInfo { hasNextPage endCursor } } } }`;
    expect(await github.paginateGraphql(query).all()).toEqual(issues.map(({ number }) => ({ number })));
    const count = async () => (await inRepo("issues(states: OPEN) { totalCount }")).issues.totalCount;
    expect(await count()).toBe(130);
    await mutate("closeIssue", { issueId: issues[0]?.node_id });
    expect(await count()).toBe(129);
    await github.issues.update({ repo, issue_number: 2, state: "closed" });
    expect(await count()).toBe(128);
    seed.addIssue();
    expect(await count()).toBe(129);
  });
});
