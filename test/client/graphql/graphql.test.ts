import {
  ArgumentError,
  Client,
  GraphQLError,
  PaginationError,
  RateLimitError,
  ResponseValidationError,
  UnauthorizedError,
} from "hubwright";
import { describe, expect, test, vi } from "vitest";
import * as z from "zod";
import { failure, skipWaits } from "../../auth/support.js";
import { api } from "../../support/nock.js";

const QUERY = "query ($owner: String!) { user(login: $owner) { id } }";
const MUTATION = "mutation { addStar(input: {}) { clientMutationId } }";

/** A client whose requests get `replies` in turn: bodies, or whole responses. */
function answering(...replies) {
  skipWaits();
  const sent: any[] = [];
  const fetch = async (_, init) => {
    const reply = replies[sent.push(JSON.parse(init.body)) - 1];
    return reply instanceof Response ? reply : Response.json(reply);
  };
  return { github: new Client("secret-token", { fetch, timeout: Infinity }), sent };
}

const quota = (remaining, seconds) => ({
  "x-ratelimit-limit": "5000",
  "x-ratelimit-remaining": `${remaining}`,
  "x-ratelimit-reset": `${Math.floor(Date.now() / 1000) + seconds}`,
  "x-ratelimit-resource": "graphql",
});

describe("client.graphql", () => {
  test("shares the client's token and quota figures, and applies a schema", async () => {
    api()
      .post("/graphql", { query: QUERY, variables: { owner: "acme" } })
      .matchHeader("authorization", "Bearer secret-token")
      .reply(200, { data: { user: { id: "U_1", extra: 1 } } }, quota(4999, 600));
    const github = new Client("secret-token");
    const schema = z.object({ user: z.object({ id: z.string() }) });
    expect(await github.graphql(QUERY, { owner: "acme" }, { schema })).toEqual({ user: { id: "U_1" } });
    expect([github.rateLimit.current("graphql")?.remaining, github.rateLimit.current()]).toEqual([4999, undefined]);
  });

  test("throws errors with the partial data", async () => {
    const errors = [{ type: "NOT_FOUND", path: ["b"], message: "Could not resolve\u001b[2J" }];
    api()
      .post("/graphql")
      .reply(200, { data: { a: 1, b: null }, errors }, { "x-github-request-id": "A:1" });
    const error = await failure(new Client("secret-token").graphql(QUERY));
    expect(error).toBeInstanceOf(GraphQLError);
    expect([error.data, error.errors, error.requestId]).toEqual([{ a: 1, b: null }, errors, "A:1"]);
    expect(error.message).toContain("b NOT_FOUND: Could not resolve [2J.");
    expect(error.stack).toContain("graphql.test.ts");
  });

  test.each([
    [{}, ResponseValidationError],
    [{ data: null, errors: [] }, ResponseValidationError],
    [new Response("<html>"), ResponseValidationError],
    [{ errors: "odd" }, GraphQLError],
    [Response.json({ message: "Bad credentials" }, { status: 401 }), UnauthorizedError],
  ])("gives no result for a reply without data (%#)", async (reply, Class) => {
    expect(await failure(answering(reply).github.graphql(QUERY))).toBeInstanceOf(Class);
  });

  test("says what became of a mutation", async () => {
    const { github } = answering(
      { data: { a: 1 } },
      { data: null, errors: [{ message: "Something went wrong while executing your query." }] },
    );
    const schema = z.object({ a: z.string() });
    expect(await failure(github.graphql(MUTATION, {}, { schema }))).toMatchObject({
      writeSucceeded: true,
      paths: ["a"],
    });
    expect(await failure(github.graphql(MUTATION))).toMatchObject({ outcomeUnknown: true });
  });

  const BOTH = "query Read { a } mutation Write { b }";

  test.each([
    ["{ a }"],
    ["\ufeff# mutation {\n query { a }"],
    ["query mutation { mutation }"],
    ['{ a(b: "\\" } mutation {") }'],
    ['{ a(b: """ \\""" " } mutation { """) }'],
    ["fragment mutation on User { id } query ($a: In = { b: [{ c: 1 }] }) @d(e: {}) { ...mutation }"],
    [BOTH, "Read"],
  ])("retries the query %j", async (query, operationName = undefined) => {
    const { github, sent } = answering(new Response(null, { status: 502 }), { data: { a: 1 } });
    expect(await github.graphql(query, undefined, { operationName })).toEqual({ a: 1 });
    expect(sent).toEqual([
      { query, operationName },
      { query, operationName },
    ]);
  });

  test.each([
    [MUTATION],
    ["# query {\r,mutation{a}"],
    ["mutation query { query }"],
    ["fragment F on User { id } mutation { a { ...F } }"],
    ['query Read { a(b: "#\\\\") } mutation Write { b }', "Write"],
    ['query Read { a(b: """\\"""""") } "about" mutation Write { b }', "Write"],
    [BOTH],
    [BOTH, "Neither"],
    ["query { a "],
    ['{ a(b: ") }'],
  ])("sends %j once", async (query, operationName = undefined) => {
    const { github, sent } = answering(new Response(null, { status: 502 }));
    expect(await failure(github.graphql(query, {}, { operationName }))).toMatchObject({
      status: 502,
      outcomeUnknown: true,
    });
    expect(sent).toHaveLength(1);
  });

  test("reads a document with a 2 MB string", async () => {
    const text = "abc\\n".repeat(400_000);
    const { github, sent } = answering(new Response(null, { status: 502 }), { data: {} });
    await github.graphql(`{ a(b: "${text}", c: """${text}""") }`);
    expect(sent).toHaveLength(2);
  });

  const LIMITED = { errors: [{ type: "RATE_LIMITED", message: "API rate limit exceeded" }] };

  test.each([QUERY, MUTATION])("waits out a limit inside a 200: %s", async (query) => {
    const { github } = answering(Response.json(LIMITED, { headers: quota(0, 30) }), { data: { a: 1 } });
    const began = Date.now();
    expect(await github.graphql(query)).toEqual({ a: 1 });
    expect(Date.now() - began).toBeGreaterThan(20_000);
  });

  test("throws a long limit at once, and leaves REST open", async () => {
    const { github } = answering(Response.json(LIMITED, { headers: quota(0, 3000) }), { html: "" });
    const error = await failure(github.graphql(QUERY));
    expect([error instanceof RateLimitError, error.resource]).toEqual([true, "graphql"]);
    expect(await github.request("POST /markdown", { text: "" })).toEqual({ html: "" });
  });

  test.each([
    { data: { first: 1, second: null }, ...LIMITED },
    { data: null, errors: [{ ...LIMITED.errors[0], path: ["second"] }] },
  ])("does not repeat a mutation that met the limit midway (%#)", async (reply) => {
    const { github, sent } = answering(reply);
    expect(await failure(github.graphql(MUTATION))).toBeInstanceOf(GraphQLError);
    expect(sent).toHaveLength(1);
  });

  test("refuses bad arguments", async () => {
    const { github, sent } = answering();
    for (const args of [[{}], [" # "], [QUERY, []], [QUERY, {}, { shema: 1 }]]) {
      expect(await failure((github as any).graphql(...args))).toBeInstanceOf(ArgumentError);
    }
    expect(sent).toEqual([]);
  });
});

describe("client.paginateGraphql", () => {
  const LIST =
    "query ($n: Int, $cursor: String) { viewer { issues(first: $n, after: $cursor) { nodes pageInfo { hasNextPage endCursor } } } }";
  const connection = (nodes, endCursor?) => ({ nodes, pageInfo: { hasNextPage: endCursor !== undefined, endCursor } });
  const page = (nodes, endCursor?) => ({
    data: { viewer: { issues: { ...connection(nodes, endCursor), totalCount: 3 } } },
  });

  test("follows cursors lazily, past an empty page", async () => {
    const { github, sent } = answering(page([1, 2], "A"), page([], "B"), page([3]));
    const seen: unknown[] = [];
    for await (const item of github.paginateGraphql(LIST, { n: 2 }, { schema: z.number() }))
      seen.push([item, sent.length]);
    expect(seen).toEqual([
      [1, 1],
      [2, 1],
      [3, 3],
    ]);
    expect(sent.map(({ variables }) => variables)).toEqual([{ n: 2 }, { n: 2, cursor: "A" }, { n: 2, cursor: "B" }]);
  });

  test("resumes from a stored cursor, on the same list only", async () => {
    const from = "hw1.eyJsaXN0IjoiZ3JhcGhxbDpkNTJjNzE1YTFkYjAyNDVkIiwic3RhdGUiOnsiY3Vyc29yIjoiQSIsInNlZW4iOjJ9fQ";
    const { github, sent } = answering(page([1, 2], "A"), page([3]));
    const next = `hw2.${from.slice(4)}.e9663559624b`;
    expect(await github.paginateGraphql(LIST, { n: 2 }).page(1)).toMatchObject({ next, totalCount: 3 });
    const resumed = await github.paginateGraphql(`\n${LIST} # again`, { n: 2 }).pages({ from }).next();
    expect([resumed.value.items, sent[1].variables.cursor]).toEqual([[3], "A"]);
    await expect(github.paginateGraphql(LIST, { n: 5 }).pages({ from }).next()).rejects.toThrow("another list");
  });

  test("walks edges backward, under gh's name for the variable", async () => {
    const back = (edges, startCursor?) => ({
      data: { a: { edges, pageInfo: { hasPreviousPage: !!startCursor, startCursor } } },
    });
    const { github, sent } = answering(back([{ node: 2 }], "A"), back([{ node: 1 }]));
    const list = github.paginateGraphql("query ($endCursor: String) { a(last: 1, before: $endCursor) { x } }");
    expect(await list.all()).toEqual([{ node: 2 }, { node: 1 }]);
    expect(sent[1].variables).toEqual({ endCursor: "A" });
  });

  test("takes a path where there are two connections", async () => {
    const reply = { data: { a: connection([1]), b: { c: connection([2]) } } };
    const { github } = answering(reply, reply);
    await expect(github.paginateGraphql(LIST).all()).rejects.toThrow("connections at a, b.c");
    expect(await github.paginateGraphql(LIST, {}, { path: "b.c" }).all()).toEqual([2]);
  });

  test.each([
    [{ issueCount: 3000 }, 1000, true],
    [{ issueCount: 1000 }, 1000, false],
    [{}, 1000, true],
    [{}, 999, false],
  ])("a search with %j that ends after %i is truncated: %s", async (count, length, truncated) => {
    const list = answering({
      data: { search: { ...connection(Array(length).fill(1)), ...count } },
    }).github.paginateGraphql(LIST);
    expect([(await list.all()).length, list.truncated]).toEqual([length, truncated]);
  });

  test.each([
    ["a repeated cursor", page([2], "A"), PaginationError],
    ["a null parent", { data: { viewer: null } }, PaginationError],
    ["no hasNextPage", { data: { a: { nodes: [], pageInfo: {} } } }, PaginationError],
    ["no endCursor", page([2], null), PaginationError],
    ["no nodes", page(undefined), PaginationError],
    ["errors", { ...page([2]), errors: [{ message: "No" }] }, GraphQLError],
    ["a wrong item", page(["two"]), ResponseValidationError],
  ])("%s is an error, and never a short list", async (_, second, Class) => {
    const { github } = answering(page([1], "A"), second);
    expect(await failure(github.paginateGraphql(LIST, {}, { schema: z.number() }).all())).toBeInstanceOf(Class);
  });

  test("refuses a mutation, and a query without a cursor", async () => {
    const fetch = vi.fn();
    const github = new Client({ fetch });
    await expect(github.paginateGraphql("mutation ($cursor: String) { a }").all()).rejects.toThrow("no mutation");
    await expect(github.paginateGraphql(QUERY).all()).rejects.toThrow("$cursor: String");
    expect(fetch).not.toHaveBeenCalled();
  });
});
