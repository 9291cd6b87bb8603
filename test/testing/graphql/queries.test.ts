import { describe, expect, test } from "vitest";
import { repo } from "../setting.js";
import { REPO, setUpGraphql } from "./asking.js";
import { fragmentOn, strayArguments, TYPE_NAMES } from "./every-field.js";

const numbersIn = ({ nodes }: any) => nodes.map(({ number }: any) => number);

describe("GraphQL's queries", () => {
  test("every field with a resolver gives what the schema promises", async () => {
    const { fake, github, client, seed, ask, mutate } = setUpGraphql(
      { files: { "docs/a.md": "a\n" } },
      { tokens: { other: "maya" } },
    );
    fake.addRepo("maya/notes");
    fake.addOrg("acme", { members: { maya: "admin" }, teams: { core: ["maya"] } });
    await github.repos.createOrUpdateEnvironment({ repo, environment_name: "production" });
    const issue = seed.addIssue({ labels: ["bug"], assignees: ["maya"], milestone: "v1", user: "helper[bot]" });
    const twin = seed.addIssue({ labels: ["bug"], assignees: ["maya"], milestone: "v1" });
    const pull = seed.addPullRequest({ body: "Fixes #1", files: { "b.txt": "b\n" }, head: "work" });
    const [onPull, pullRequestId] = [{ repo, pull_number: pull.number }, pull.node_id];
    await github.issues.update({ repo, issue_number: 2, title: "Twin", labels: [], assignees: [], milestone: null });
    await mutate("closeIssue", { issueId: twin.node_id, duplicateIssueId: issue.node_id });
    await mutate("reopenIssue", { issueId: twin.node_id });
    for (const name of ["lockLockable", "unlockLockable"]) await mutate(name, { lockableId: twin.node_id });
    for (const name of ["pinIssue", "unpinIssue"]) await mutate(name, { issueId: twin.node_id });
    seed.addComment({ issue_number: 1, body: "Hi" });
    await github.reactions.createForIssue({ repo, issue_number: 1, content: "heart" });
    await github.pulls.requestReviewers({ ...onPull, reviewers: ["maya"], team_reviewers: ["core"] });
    await github.pulls.removeRequestedReviewers({ ...onPull, reviewers: ["maya"] });
    const comments = [{ path: "b.txt", line: 1, body: "Why?" }];
    const review = await client({ auth: "other" }).pulls.createReview({ ...onPull, event: "APPROVE", comments });
    await github.pulls.dismissReview({ ...onPull, review_id: review.id, message: "Stale" });
    await github.repos.update({ repo, allow_auto_merge: true });
    for (const name of ["convertPullRequestToDraft", "markPullRequestReadyForReview"])
      await mutate(name, { pullRequestId });
    for (const mergeMethod of ["MERGE", "SQUASH", "REBASE"]) {
      await mutate("enablePullRequestAutoMerge", { pullRequestId, mergeMethod });
      await mutate("disablePullRequestAutoMerge", { pullRequestId });
    }
    await github.pulls.merge(onPull);
    const output = {
      title: "T",
      summary: "S",
      annotations: [{ path: "a", start_line: 1, end_line: 1, annotation_level: "notice" as const, message: "M" }],
    };
    seed.addCheckRun({ name: "unit", conclusion: "success", output });
    seed.addCommitStatus({ state: "success" });
    seed.addWorkflowRun({ workflow: "ci.yml", conclusion: "success" });
    seed.addDeployment({ state: "success" });
    await github.repos.createCommitComment({ repo, commit_sha: seed.sha(), body: "Nice" });
    const tag = await github.git.createTag({ repo, tag: "v1", message: "One", object: seed.sha(), type: "commit" });
    await github.git.createRef({ repo, ref: "refs/tags/v1", sha: tag.sha });
    seed.addRelease({ tag_name: "v1", assets: { "a.zip": "zip" } });

    // This pull request's branches are never deleted, forced or changed.
    const unseen = /^(HeadRef|BaseRef|AutomaticBase)/;
    const types = TYPE_NAMES.filter((name) => !unseen.test(name));
    const eventsOf = (names: RegExp) =>
      types.filter((name) => name.endsWith("Event") && names.test(name)).map((name) => `...${name}`);
    const all = (list: string, selection: unknown) => `${list}(first: 30) { nodes { ${selection} } }`;
    const data =
      await ask(`{ user(login: "maya") { ...User } ${REPO} { ...Repository owner { ...Organization ... on Organization { team(slug: "core") { ...Team } } }
      ${all("environments", "...Environment")}
      ${all(
        "issues",
        `...Issue author { ...Bot } milestone { ...Milestone } ${all("labels", "...Label")} ${all("reactions", "...Reaction")}
        ${all("timelineItems", ["...IssueComment", ...eventsOf(/^(?!Auto|Review|Merged|Convert|Ready)/)])}`,
      )}
      pullRequest(number: 3) { ...PullRequest ${all("reviewThreads", `...PullRequestReviewThread ${all("comments", "...PullRequestReviewComment")}`)}
        ${all("timelineItems", ["...PullRequestCommit ...PullRequestReview", ...eventsOf(/^(Auto|Review|Merged|Convert|Ready)/)])} }
      latestRelease { ...Release ${all("releaseAssets", "...ReleaseAsset")} tag { ...Ref target { ...Tag } } }
      ${all("deployments", "...Deployment latestStatus { ...DeploymentStatus }")}
      blob: object(expression: "main:docs/a.md") { ...Blob }
      object(expression: "main") { ...Commit ... on Commit { author { ...GitActor } tree { ...Tree } ${all("comments", "...CommitComment")}
        status { ...Status contexts { ...StatusContext } }
        ${all("checkSuites", `...CheckSuite ${all("checkRuns", "...CheckRun")} workflowRun { ...WorkflowRun workflow { ...Workflow } }`)} } }
    } } ${types.map(fragmentOn).join("\n")}`);
    const text = JSON.stringify(data);
    expect(types.filter((name) => !text.includes(`"has${name}"`))).toEqual([]);
    expect(strayArguments()).toEqual([]);
    expect(data.repository.pullRequest).toMatchObject({
      PullRequest_id: pull.node_id,
      PullRequest_databaseId: pull.id,
      PullRequest_url: pull.html_url,
      PullRequest_state: "MERGED",
      PullRequest_additions: 1,
    });
    expect(data.repository.issues.nodes[0]).toMatchObject({
      Issue_stateReason: "COMPLETED",
      author: { Bot_login: "helper" },
      milestone: { Milestone_progressPercentage: 100 },
    });
  });

  test("every node id of the REST API leads to its node", async () => {
    const { github, seed, ask } = setUpGraphql();
    const models = {
      Repository: await github.repos.get(repo),
      User: await github.users.getAuthenticated(),
      Issue: seed.addIssue(),
      PullRequest: seed.addPullRequest(),
      IssueComment: seed.addComment({ issue_number: 1, body: "Hi" }),
      Label: await github.issues.createLabel({ repo, name: "bug" }),
      Milestone: await github.issues.createMilestone({ repo, title: "v1" }),
      Release: seed.addRelease({ tag_name: "v1" }),
      Commit: await github.repos.getCommit({ repo, ref: "main" }),
      Ref: await github.git.getRef({ repo, ref: "heads/main" }),
      CheckRun: seed.addCheckRun({ name: "unit" }),
      Deployment: seed.addDeployment(),
      WorkflowRun: seed.addWorkflowRun({ workflow: "ci.yml" }),
    };
    const ids = Object.values(models).map(({ node_id }) => node_id);
    const { nodes } = await ask("query($ids: [ID!]!) { nodes(ids: $ids) { __typename id } }", { ids });
    expect(nodes).toEqual(Object.keys(models).map((__typename, index) => ({ __typename, id: ids[index] })));
  });

  test("lists of issues and pull requests are filtered, ordered and searched", async () => {
    const { seed, inRepo, ask } = setUpGraphql();
    seed.addIssue({ title: "Squeak", labels: ["bug"], assignees: ["maya"], created_at: "2024-01-01T00:00:00Z" });
    seed.addIssue({ labels: ["docs"], milestone: "v1", user: "maya", body: "cc @robin" });
    seed.addIssue({ state: "closed" });
    seed.addPullRequest({ head: "one", state: "merged", labels: ["bug"] });
    seed.addPullRequest({ head: "two", state: "closed" });
    seed.addComment({ issue_number: 2, body: "Hi" });
    const expected = {
      'issues(labels: ["BUG", "docs"]': [1, 2],
      "issues(states: CLOSED": [3],
      "issues(orderBy: { field: COMMENTS, direction: DESC }": [2, 3, 1],
      'issues(filterBy: { assignee: "*" }': [1],
      "issues(filterBy: { assignee: null }": [2, 3],
      'issues(filterBy: { createdBy: "maya", mentioned: "robin", milestoneNumber: "1" }': [2],
      'issues(filterBy: { since: "2025-01-01T00:00:00Z" }': [2, 3],
      "pullRequests(states: CLOSED": [5],
      'pullRequests(headRefName: "one", baseRefName: "main", labels: "bug"': [4],
      'pullRequests(baseRefName: "one"': [],
    };
    for (const [start, numbers] of Object.entries(expected)) {
      expect(numbersIn((await inRepo(`list: ${start}, first: 9) { nodes { number } }`)).list), start).toEqual(numbers);
    }
    expect(
      await ask(`{ issues: search(query: "repo:acme/widget label:bug", type: ISSUE, first: 1) { issueCount nodes { __typename } }
        repos: search(query: "widget", type: REPOSITORY, first: 1) { repositoryCount nodes { ... on Repository { name } } }
        users: search(query: "maya", type: USER, first: 1) { nodes { ... on User { login } } }
        resource(url: "https://github.com/acme/widget/issues/1") { ... on Issue { title } } }`),
    ).toEqual({
      issues: { issueCount: 2, nodes: [{ __typename: "PullRequest" }] },
      repos: { repositoryCount: 1, nodes: [{ name: "widget" }] },
      users: { nodes: [{ login: "maya" }] },
      resource: { title: "Squeak" },
    });
  });

  test("history, comparisons, refs and files are git's", async () => {
    const { github, seed, inRepo } = setUpGraphql({ files: { "docs/a.md": "a", "logo.png": new Uint8Array([0]) } });
    await github.git.createRef({ repo, ref: "refs/tags/v1", sha: seed.sha() });
    seed.addPullRequest({ title: "One", head: "one", files: { "b.txt": "b" }, state: "merged" });
    seed.addCommit({ message: "Edit\n\nWhy", files: { "docs/a.md": "new" } });
    const linked = { associatedPullRequests: { nodes: [{ title: "One" }] } };
    expect(
      await inRepo(`ref(qualifiedName: "v1") { prefix compare(headRef: "main") { aheadBy behindBy status
          commits(first: 9) { nodes { associatedPullRequests(first: 1) { nodes { title } } } } } }
        head: object(expression: "HEAD") { ... on Commit { history(path: "docs", first: 1) { totalCount nodes { messageHeadline messageBody } } } }
        refs(refPrefix: "refs/heads/", direction: DESC, first: 9) { nodes { name } }
        old: object(expression: "v1:docs") { ... on Tree { entries { path mode object { ... on Blob { text } } } } }
        logo: object(expression: "main:logo.png") { ... on Blob { text isBinary byteSize } }
        none: object(expression: "main:none") { oid }`),
    ).toEqual({
      ref: {
        prefix: "refs/tags/",
        compare: {
          aheadBy: 3,
          behindBy: 0,
          status: "AHEAD",
          commits: { nodes: [linked, linked, { associatedPullRequests: { nodes: [] } }] },
        },
      },
      head: { history: { totalCount: 2, nodes: [{ messageHeadline: "Edit", messageBody: "Why" }] } },
      refs: { nodes: [{ name: "one" }, { name: "main" }] },
      old: { entries: [{ path: "docs/a.md", mode: 0o100644, object: { text: "a" } }] },
      logo: { text: null, isBinary: true, byteSize: 1 },
      none: null,
    });
  });

  test("teams, members and collaborators are the organization's", async () => {
    const { fake, github, seed, ask, mutate } = setUpGraphql();
    fake.addOrg("acme", { members: { maya: "admin", robin: "member" }, teams: { core: ["robin"], docs: [] } });
    const { organization, repository } = await ask(`{ organization(login: "acme") {
        membersWithRole(first: 9) { edges { role node { login } } }
        teams(first: 9, userLogins: ["robin"]) { nodes { id combinedSlug members(first: 9) { nodes { login } } } } }
      ${REPO} { collaborators(login: "robin", first: 1) { edges { permission } } } }`);
    expect(organization.membersWithRole.edges).toContainEqual({ role: "ADMIN", node: { login: "maya" } });
    expect(organization.teams.nodes).toMatchObject([
      { combinedSlug: "acme/core", members: { nodes: [{ login: "robin" }] } },
    ]);
    expect(repository.collaborators.edges).toEqual([{ permission: "READ" }]);
    const [{ id }] = organization.teams.nodes;
    await mutate("requestReviews", { pullRequestId: seed.addPullRequest().node_id, teamIds: [id] });
    expect((await github.pulls.listRequestedReviewers({ repo, pull_number: 1 })).teams).toMatchObject([
      { node_id: id },
    ]);
  });

  test("a pull request's rollup and merge state follow its checks and its base", async () => {
    const { seed, inRepo } = setUpGraphql();
    seed.addPullRequest({ head: "work", files: { "a.txt": "ours" } });
    const state = async () => {
      const { pullRequest } = await inRepo(
        "pullRequest(number: 1) { mergeable mergeStateStatus statusCheckRollup { state } }",
      );
      return [pullRequest.mergeable, pullRequest.mergeStateStatus, pullRequest.statusCheckRollup?.state];
    };
    expect(await state()).toEqual(["MERGEABLE", "CLEAN", undefined]);
    seed.addCheckRun({ ref: "work", name: "unit", status: "in_progress" });
    expect(await state()).toEqual(["MERGEABLE", "UNSTABLE", "PENDING"]);
    seed.addCommitStatus({ ref: "work", state: "failure" });
    seed.addCommit({ files: { "a.txt": "theirs" } });
    expect(await state()).toEqual(["CONFLICTING", "DIRTY", "FAILURE"]);
  });
});

test("areas in which the fake stores nothing are empty", async () => {
  const { ask } = setUpGraphql();
  const counts = (...fields: string[]) => fields.map((field) => `${field}(first: 5) { totalCount }`).join(" ");
  const none = (...fields: string[]) => Object.fromEntries(fields.map((field) => [field, { totalCount: 0 }]));
  const inRepo = ["discussions", "pinnedDiscussions", "packages", "recentProjects"];
  const inOrg = ["repositoryDiscussions", "repositoryDiscussionComments", "packages"];
  const inUser = [...inOrg, "gists", "gistComments"];
  expect(
    await ask(`{
      search(query: "repo:acme/widget is:unanswered", type: DISCUSSION, first: 5) { discussionCount nodes { __typename } }
      ${REPO} { ${counts(...inRepo)} }
      organization(login: "acme") { ${counts(...inOrg)} }
      viewer { ${counts(...inUser)} }
    }`),
  ).toEqual({
    search: { discussionCount: 0, nodes: [] },
    repository: none(...inRepo),
    organization: none(...inOrg),
    viewer: none(...inUser),
  });
});
