// Asks TypeScript 5's language service what an editor would show for the installed package.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { describe, expect, inject, test } from "vitest";
import { endpointsOf, follow, loadDescription } from "../../scripts/generator/description.js";
import { description, endpoints } from "../support/examples.js";

const ts = createRequire(import.meta.url)(inject("typescript5"));

const PROGRAM = `
import { Client, type RepositoryRule } from "hubwright";
import { IssueSchema } from "hubwright/models";
import { EnterpriseClient } from "hubwright/enterprise";
import { parseEvent } from "hubwright/webhooks";
const github = new Client();
const repo = "acme/widget";
export async function use(rule: RepositoryRule) {
  const issue = await github.issues.create({ repo, title: "A", assignees: [] });
  await github.issues.update({ repo, issue_number: issue.number, state_reason: "completed" });
  await github.issues.updateLabel({ repo, name: "a", new_name: "b" });
  await github.actions.updateRepoVariable({ repo, name: "A", new_name: "B" });
  await github.checks.create({ repo, name: "a", head_sha: "b", output: { title: "c", summary: "d" } });
  for await (const run of github.actions.listWorkflowRunsForRepo({ repo, exclude_pull_requests: true })) run.run_attempt;
  (await github.issues.list(repo).first())?.milestone;
  IssueSchema.parse(issue).body;
  if (rule.type === "merge_queue") rule.parameters?.grouping_strategy;
  await github.repos.getCommit({ repo, ref: "main" });
  const admin = new EnterpriseClient().enterpriseAdmin;
  for await (const event of admin.getAuditLog({ enterprise: "acme", phrase: "a" })) event.action;
  (await admin.getProvisioningInformationForEnterpriseUser({ scim_user_id: "a" })).externalId;
  await admin.licenseUpload({ license: "a", apply: true });
  const push = parseEvent("push", {});
  push.forced, push.commits[0].distinct;
  const issues = parseEvent("issues", {});
  if (issues.action === "edited") issues.changes.title?.from;
}`;

const cloud = loadDescription(undefined, "ghec");
const server = loadDescription(undefined, "ghes-3.19");
const all = [...endpoints, ...endpointsOf(cloud), ...endpointsOf(server)];
const spec = (id: string): any => all.find(({ spec }) => spec.operationId === id)?.spec;
const body = (id: string) => spec(id).requestBody.content["application/json"].schema.properties;
const parameter = (id: string, name: string) =>
  spec(id)
    .parameters.map((one: any) => follow(id.startsWith("enterprise-admin") ? cloud : description, one))
    .find((one: any) => one.name === name);
const fields = (name: string): any =>
  (description.components.schemas[name] ?? cloud.components.schemas[name])?.properties;

describe.each(["mts", "cts"])("in a .%s file", (extension) => {
  const file = join(inject("project"), `hovers.${extension}`);
  writeFileSync(file, PROGRAM);
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => ({
      strict: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2022,
      types: [],
    }),
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (name: string) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ""),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });

  /** The hover at the `|` in `place`, which is a piece of the program. */
  function hover(place: string): { text: string; tags: string[] } {
    const start = PROGRAM.indexOf(place.replace("|", ""));
    expect(start).toBeGreaterThan(0);
    const { documentation, tags = [] } = service.getQuickInfoAtPosition(file, start + place.indexOf("|"));
    return { text: ts.displayPartsToString(documentation), tags: tags.map(({ name }: any) => name) };
  }

  test("the program compiles", () => {
    expect(service.getSemanticDiagnostics(file).map(({ messageText }: any) => messageText)).toEqual([]);
  });

  test.each([
    ["issues.|create(", "issues/create"],
    ["issues.|list(", "issues/list"],
    ["repos.|getCommit(", "repos/get-commit"],
    ["admin.|getAuditLog(", "enterprise-admin/get-audit-log"],
  ])("the method at %s shows GitHub's summary and description", (place, id) => {
    const { text, tags } = hover(place);
    const paragraphs = spec(id)
      .description.split("\n\n")
      .filter((one: string) => !/\[!|\]\(\//.test(one));

    for (const paragraph of [spec(id).summary, ...paragraphs]) expect(text).toContain(paragraph.trim());
    expect(tags).toEqual(["see"]);
  });

  test.each([
    ["admin.|getAuditLog(", "Cloud and Server 3.17, 3.18, 3.19"],
    ["admin.|licenseUpload(", "Server 3.17, 3.18, 3.19"],
  ])("the method at %s says which products have it", (place, products) => {
    expect(hover(place).text).toContain(`Available on GitHub Enterprise ${products}.`);
  });

  test.each([
    ['|title: "A"', body("issues/create").title],
    ["|issue_number", parameter("issues/update", "issue_number")],
    ["|state_reason", body("issues/update").state_reason],
    ['|new_name: "b"', body("issues/update-label").new_name],
    ['|name: "A"', parameter("actions/update-repo-variable", "name")],
    ['|new_name: "B"', body("actions/update-repo-variable").name],
    ["|summary", body("checks/create").output.properties.summary],
    ["|exclude_pull_requests", parameter("actions/list-workflow-runs-for-repo", "exclude_pull_requests")],
    ["|phrase", parameter("enterprise-admin/get-audit-log", "phrase")],
    ["event.|action", fields("audit-log-event").action],
    [").|externalId", fields("user-response").externalId],
    ["push.|forced", fields("webhook-push").forced],
    ["].|distinct", fields("webhook-push").commits.items.properties.distinct],
    ["title?.|from", fields("webhook-issues-edited").changes.properties.title.properties.from],
    ["issue.|number", fields("issue").number],
    ["run.|run_attempt", fields("workflow-run").run_attempt],
    ["?.|milestone", description.components.schemas["nullable-milestone"]],
    [").|body", fields("issue").body],
    ["|grouping_strategy", fields("repository-rule-merge-queue").parameters.properties.grouping_strategy],
  ])("the parameter or field at %s shows GitHub's description", (place, described) => {
    expect(hover(place).text).toBe(described.description);
  });
});

test("none of that prose is committed", () => {
  const sentence = body("issues/update").state_reason.description;
  expect(() => execFileSync("git", ["grep", "--quiet", "--fixed-strings", sentence])).toThrow(
    expect.objectContaining({ status: 1 }),
  );
});
