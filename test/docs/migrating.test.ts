// Holds the tables of the migration guides to the two packages that they compare.
import { readFileSync } from "node:fs";
import { Octokit } from "@octokit/rest";
import * as hubwright from "hubwright";
import * as auth from "hubwright/auth";
import { expect, test } from "vitest";
import { privateKey } from "../auth/app-server.js";

const page = readFileSync("docs/reference/from-octokit.md", "utf8");
const crystalPage = readFileSync("docs/reference/from-crystal.md", "utf8");
const github = new hubwright.Client();
const octokit = new Octokit().rest;

/** The code spans in one column of the tables in `text`. */
function column(text: string, index: number): string[] {
  const cells = text.split("\n").flatMap((line) => (line.startsWith("| ") ? line.split(" | ")[index] : []));
  return cells.flatMap((cell) => cell?.split("`").filter((_, at) => at % 2 === 1) ?? []);
}

test("every method, function and error that the tables name exists", () => {
  const app = auth.appAuth({ appId: 1, privateKey });
  const scope = { ...hubwright, ...auth, github, app };
  const names = column(page + crystalPage, 1).flatMap(
    (code) => code.match(/\w+\.\w+|\b\w+(?:Auth|Flow|Error|Webhook|Code|AuthorizeUrl)\b/g) ?? [],
  );
  const exists = (name) => [scope, github].some((root) => name.split(".").reduce((at, key) => at?.[key], root));
  expect(names.length).toBeGreaterThan(200);
  expect(names.filter((name) => !exists(name))).toEqual([]);
});

test("every method of Octokit has the same name here, or a row", () => {
  const section = page.slice(page.indexOf("## Methods with another name"));
  const rows = column(section, 0).map((name) => new RegExp(`^${name.replaceAll("*", ".*")}$`));
  const others = Object.entries(octokit).flatMap(([resource, methods]) =>
    Object.keys(methods).flatMap((name) => (github[resource]?.[name] ? [] : `${resource}.${name}`)),
  );
  expect(others.filter((name) => !rows.some((row) => row.test(name)))).toEqual([]);
  expect(rows.filter((row) => !others.some((name) => row.test(name)))).toEqual([]);
});
