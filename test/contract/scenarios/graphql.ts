import { expect } from "vitest";
import { each } from "../../support/expectations.js";
import type { Scenarios } from "../sandbox.js";

const errorsOf = (call: Promise<unknown>) =>
  call.then(
    () => [],
    (error) => error.errors ?? error,
  );

export const graphql: Scenarios = {
  async "REST and GraphQL share their ids and their state"({ github, issue, shows }) {
    const at = await issue();
    const { node_id: id, title } = await github.issues.get(at);
    const add =
      "mutation($id: ID!, $body: String!) { addComment(input: { subjectId: $id, body: $body }) { clientMutationId } }";
    for (const body of ["One", "Two"]) await github.graphql(add, { id, body });
    await shows(() => each(github.issues.listComments(at), "body"), ["One", "Two"]);
    await shows(() => github.graphql("query($id: ID!) { node(id: $id) { ... on Issue { title state } } }", { id }), {
      node: { title, state: "OPEN" },
    });
    const comments = `query($id: ID!, $cursor: String) {
      node(id: $id) { ... on Issue {
        comments(first: 1, after: $cursor) { nodes { body } pageInfo { hasNextPage endCursor } }
      } }
    }`;
    await shows(() => github.paginateGraphql(comments, { id }).all(), [{ body: "One" }, { body: "Two" }]);
  },

  async "what is missing is an error with a type and a path"({ github, repo }) {
    const [owner, name] = repo.split("/");
    const query = `query($owner: String!, $name: String!) {
      repository(owner: $owner, name: $name) { issue(number: 2000000000) { title } }
    }`;
    expect(await errorsOf(github.graphql(query, { owner, name }))).toMatchObject([
      { type: "NOT_FOUND", path: ["repository", "issue"] },
    ]);
  },

  async "a connection needs first or last, of at most 100"({ github, repo }) {
    const [owner, name] = repo.split("/");
    const ask = (labels: string) => {
      const query = `query($owner: String!, $name: String!) {
        repository(owner: $owner, name: $name) { ${labels} { nodes { name } } }
      }`;
      return errorsOf(github.graphql(query, { owner, name }));
    };
    expect(await ask("labels")).toMatchObject([{ type: "MISSING_PAGINATION_BOUNDARIES" }]);
    expect(await ask("labels(first: 101)")).toMatchObject([{ type: "EXCESSIVE_PAGINATION" }]);
  },

  async "createCommitOnBranch commits only on the head that it expects"({ github, repo, branch, tip, shows }) {
    const { ref, sha } = await branch();
    const input = {
      branch: { repositoryNameWithOwner: repo, branchName: ref },
      expectedHeadOid: sha,
      message: { headline: "Add" },
      fileChanges: { additions: [{ path: "a", contents: btoa("a") }] },
    };
    const mutation =
      "mutation($input: CreateCommitOnBranchInput!) { createCommitOnBranch(input: $input) { commit { oid } } }";
    const made: any = await github.graphql(mutation, { input });
    await shows(() => tip(ref), made.createCommitOnBranch.commit.oid);
    expect(await github.repos.readText({ repo, ref, path: "a" })).toBe("a");
    expect(await errorsOf(github.graphql(mutation, { input }))).toMatchObject([{ type: "STALE_DATA" }]);
  },
};
