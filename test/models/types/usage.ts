// Compiled by types.test.ts, and never run.

import type {
  Call,
  Deployment,
  Download,
  FullRepository,
  GraphQLOptions,
  Integration,
  Issue,
  Label,
  Paginator,
  RouteParams,
  SimpleUser,
  Stargazer,
  WorkflowRun,
} from "hubwright";
import { Client } from "hubwright";
import { IssueSchema } from "hubwright/models";
import { expectTypeOf } from "vitest";
import { z } from "zod";

declare const github: Client;
const repo = "acme/widget";

// Parameters that are right
github.repos.get(repo);
github.repos.get(1296269);
github.repos.get({ owner: "acme", repo: "widget" });
github.issues.list({ repo, state: "open", since: new Date(), labels: undefined });
github.issues.create({ repo, title: "Hello", labels: ["bug"] as const });
github.issues.updateLabel({ repo, name: "bug", new_name: "fault" });
github.actions.updateRepoVariable({ repo, name: "OLD", new_name: "NEW" });
github.apps.redeliverWebhookDelivery({ delivery_id: 3800000000000000123n });
github.gists.update({ gist_id: "1", files: { "old.txt": null } });
github.repos.update({ repo, visibility: "internal" });
github.repos.update({ repo }, { body: { newer_than_the_package: true } });

// Parameters that are wrong
// @ts-expect-error a misspelt name
github.issues.get({ repo, issue_numbr: 1 });
// @ts-expect-error an unknown name
github.issues.get({ repo, issue_number: 1, state: "open" });
// @ts-expect-error a string for a number
github.issues.get({ repo, issue_number: "1" });
// @ts-expect-error no repository
github.issues.get({ issue_number: 1 });
// @ts-expect-error a repository alone, where more is required
github.issues.get(repo);
// @ts-expect-error no required body field
github.deployments.create({ repo });
// @ts-expect-error a request's enums are closed
github.pulls.list({ repo, state: "merged" });
// @ts-expect-error a wrong type inside the body
github.pulls.createReview({ repo, pull_number: 1, comments: [{ path: "a.ts", body: 1 }] });
// @ts-expect-error a parameter where there are none
github.meta.get({ page: 1 });
// @ts-expect-error an unknown option
github.repos.get(repo, { validation: "lax" });
// @ts-expect-error it has moved to `releases`
github.repos.listReleases(repo);

// Results
expectTypeOf(await github.repos.get(repo)).toEqualTypeOf<FullRepository>();
expectTypeOf((await github.repos.get(repo).withResponse()).data).toEqualTypeOf<FullRepository>();
expectTypeOf(await github.deployments.create({ repo, ref: "main" })).toEqualTypeOf<Deployment>();
expectTypeOf(await github.apps.getAuthenticated()).toEqualTypeOf<Integration>();
expectTypeOf(await github.repos.delete(repo)).toEqualTypeOf<undefined>();
expectTypeOf(await github.pulls.checkIfMerged({ repo, pull_number: 1 })).toEqualTypeOf<boolean>();
expectTypeOf(await github.pulls.getDiff({ repo, pull_number: 1 })).toEqualTypeOf<string>();
expectTypeOf(await github.repos.downloadTarballArchive({ repo, ref: "main" })).toEqualTypeOf<Download>();
expectTypeOf(await github.issues.update({ repo, issue_number: 1 })).toExtend<Issue>();

// Lists
expectTypeOf(github.issues.list(repo)).toEqualTypeOf<Paginator<Issue>>();
for await (const run of github.actions.listWorkflowRunsForRepo(repo)) expectTypeOf(run).toEqualTypeOf<WorkflowRun>();
expectTypeOf((await github.search.issues({ q: "bug" }).page(1)).data?.total_count).toEqualTypeOf<number | undefined>();
expectTypeOf(await github.activity.listStargazersForRepo(repo).all()).toEqualTypeOf<SimpleUser[]>();
expectTypeOf(await github.activity.listStargazersForRepo(repo, { media: "star" }).all()).toEqualTypeOf<Stargazer[]>();

// Fields
const issue = await github.issues.get({ repo, issue_number: 1 });
const pull = await github.pulls.get({ repo, pull_number: 1 });
expectTypeOf(issue.labels).toEqualTypeOf<Label[]>();
expectTypeOf(pull.labels).toEqualTypeOf<Label[]>();
expectTypeOf(issue.created_at).toEqualTypeOf<string>();
expectTypeOf((await github.issues.getComment({ repo, comment_id: 1 })).user).toEqualTypeOf<SimpleUser | null>();
expectTypeOf((await github.apps.getWebhookDelivery({ delivery_id: 1 })).id).toEqualTypeOf<number | bigint>();
expectTypeOf<"a value of next year">().toExtend<typeof pull.state>();
// @ts-expect-error the fork may be gone
pull.head.repo.full_name;
// @ts-expect-error there is no `.data`
issue.data;

// Unions narrow
const content = await github.repos.getContent({ repo, path: "README.md" });
if (!Array.isArray(content) && content.type === "file") expectTypeOf(content.content).toEqualTypeOf<string>();
for await (const rule of github.repos.getBranchRules({ repo, branch: "main" })) {
  if (rule.type === "max_file_size") expectTypeOf(rule.parameters?.max_file_size).toEqualTypeOf<number | undefined>();
}

// Schemas
expectTypeOf(z.object({ issue: IssueSchema }).parse({}).issue).toEqualTypeOf<Issue>();
expectTypeOf(await github.request("GET /new", {}, { schema: IssueSchema })).toEqualTypeOf<Issue>();

const Heading = IssueSchema.pick({ number: true, body: true }).extend({ seen: z.boolean() });
expectTypeOf(Heading.parse({})).toEqualTypeOf<{ number: number; body?: string | null; seen: boolean }>();
expectTypeOf(IssueSchema.shape.title.parse("")).toEqualTypeOf<string>();
expectTypeOf(IssueSchema).toExtend<z.ZodType<Issue>>();
expectTypeOf(IssueSchema).toExtend<z.ZodObject>();
// @ts-expect-error a field that the model lacks
IssueSchema.pick({ titel: true });

// GraphQL as a string keeps its types beside the typed documents
expectTypeOf(await github.graphql("{ a }")).toBeUnknown();
expectTypeOf(await github.graphql<{ a: 1 }>("{ a }")).toEqualTypeOf<{ a: 1 }>();
expectTypeOf(await github.graphql<any>("{ a }", { b: 1 })).toBeAny();
expectTypeOf(await github.graphql("{ a }" as any, {}, { schema: IssueSchema })).toEqualTypeOf<Issue>();
expectTypeOf(await github.paginateGraphql<Label>("{ a }").all()).toEqualTypeOf<Label[]>();
expectTypeOf<Parameters<Client["graphql"]>[0]>().toBeString();
export class Logged extends Client {
  override graphql<T = unknown>(query: string, variables?: RouteParams, options?: GraphQLOptions<T>): Call<T> {
    return super.graphql(query.trim(), variables, options);
  }
}

// A deleted fork and a deleted account are null, though GitHub's description says that they never are.
const { head: headOfFork } = await github.pulls.get({ repo, pull_number: 1 });
const { user: commenter } = await github.issues.getComment({ repo, comment_id: 1 });
expectTypeOf<null>().toExtend<typeof headOfFork.repo>();
expectTypeOf<null>().toExtend<typeof commenter>();
