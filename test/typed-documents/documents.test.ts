// `npm run test:typed-documents`. First run `npm ci --ignore-scripts --prefix test/typed-documents`.
import { spawnSync } from "node:child_process";
import { buildSchema, graphql } from "graphql";
import { Client } from "hubwright";
import { beforeAll, describe, expect, test } from "vitest";
import { FORMS, generate, schemaText } from "./generate.js";

beforeAll(generate);

test.each(["node_modules", "test/typed-documents/node_modules"])(
  "results are typed, and wrong variables fail, under the TypeScript in %s",
  (modules) => {
    const tsc = [`${modules}/typescript/bin/tsc`, "--project", "test/typed-documents", "--listFiles"];
    const { stdout } = spawnSync(process.execPath, tsc, { encoding: "utf8" });
    // Users compile against the declarations, so the bodies in src need suit only the project's own TypeScript.
    expect(stdout.split("\n").filter((line) => line.includes("error TS") && !line.startsWith("src/"))).toEqual([]);
    for (const form of Object.keys(FORMS)) expect(stdout).toContain(`${form}/usage.ts`);
  },
);

const issues = [1, 2, 3].map((number) => ({ number, title: `Issue ${number}` }));
const rootValue = {
  repository: ({ name }: any) => ({
    createdAt: "2026-01-02T03:04:05Z",
    stargazerCount: name.length,
    issues: ({ first, after = "0" }: any) => {
      const end = Number(after) + first;
      return { nodes: issues.slice(Number(after), end), pageInfo: { hasNextPage: end < 3, endCursor: `${end}` } };
    },
  }),
};

/** A client whose requests graphql-js validates and runs, after `failures` that get a 502. */
function served(failures = 0) {
  const sent: string[] = [];
  const fetch = async (_: string, init: RequestInit) => {
    const { query, variables } = await new Response(init.body).json();
    if (sent.push(query) <= failures) return new Response("", { status: 502 });
    return Response.json(
      await graphql({ schema: buildSchema(schemaText), source: query, variableValues: variables, rootValue }),
    );
  };
  return { github: new Client("token", { fetch, retry: { baseDelay: 0 } }), sent };
}

describe.each(Object.keys(FORMS))("%s", (form) => {
  const load = () => import(/* @vite-ignore */ new URL(`generated/${form}/documents.ts`, import.meta.url).href);

  test("a query runs, and is retried", async () => {
    const { github, sent } = served(1);
    const data = await github.graphql((await load()).StarsDocument, { owner: "acme", name: "widget" });
    expect([data, sent.length]).toEqual([{ repository: { stargazerCount: 6 } }, 2]);
  });

  test("a list with a fragment is walked", async () => {
    const { github, sent } = served();
    expect(await github.paginateGraphql((await load()).IssuesDocument, { name: "widget" }).all()).toEqual(issues);
    expect(sent).toHaveLength(2);
  });

  test("a mutation is not sent again", async () => {
    const { github, sent } = served(1);
    const call = github.graphql((await load()).CommentDocument, { input: { subjectId: "I_1", body: "Hello" } });
    await expect(call).rejects.toMatchObject({ outcomeUnknown: true });
    expect(sent).toEqual([expect.stringContaining("mutation Comment")]);
  });
});
