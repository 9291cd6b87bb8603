// Copied beside each tool's documents, and compiled there. It is never run.
import type { Client } from "hubwright";
import { expectTypeOf } from "vitest";
import { BothDocument, CommentDocument, IssuesDocument, StarsDocument, ViewerDocument } from "./documents.js";

declare const github: Client;

const { repository } = await github.graphql(StarsDocument, { owner: "acme", name: "widget" }, { timeout: 1000 });
expectTypeOf(repository?.stargazerCount).toEqualTypeOf<number | undefined>();
expectTypeOf((await github.graphql(ViewerDocument)).viewer.login).toEqualTypeOf<string>();
expectTypeOf((await github.graphql(ViewerDocument, undefined, {}).withResponse()).data.viewer.login).toBeString();
github.graphql(CommentDocument, { input: { subjectId: "I_1", body: "Hello" } });

for await (const issue of github.paginateGraphql(IssuesDocument, { name: "widget", states: ["OPEN"] })) {
  expectTypeOf(issue).toEqualTypeOf<{ number: number; title: string } | null>();
}
for await (const edge of github.paginateGraphql(BothDocument, {}, { path: "repository.labels" })) {
  expectTypeOf(edge?.node?.name).toEqualTypeOf<string | undefined>();
}

// @ts-expect-error no variables
github.graphql(StarsDocument);
// @ts-expect-error a variable is missing
github.graphql(StarsDocument, { owner: "acme" });
// @ts-expect-error a variable has the wrong type
github.graphql(StarsDocument, { owner: "acme", name: 1 });
// @ts-expect-error an unknown variable
github.graphql(StarsDocument, { owner: "acme", name: "widget", first: 1 });
// @ts-expect-error a variable where there are none
github.graphql(ViewerDocument, { login: "octocat" });
// @ts-expect-error a wrong field inside an input
github.graphql(CommentDocument, { input: { subjectId: "I_1", body: 1 } });
// @ts-expect-error a field that was not selected
(await github.graphql(ViewerDocument)).viewer.name;
// @ts-expect-error no variables for a list
github.paginateGraphql(IssuesDocument);
// @ts-expect-error a value that the enum lacks
github.paginateGraphql(IssuesDocument, { name: "widget", states: ["MERGED"] });
