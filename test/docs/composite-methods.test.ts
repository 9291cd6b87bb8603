import { readFileSync } from "node:fs";
import * as actions from "hubwright/actions";
import { expect, test } from "vitest";
import { handWrittenMethods } from "../support/hand-written.js";

test("the reference has a row for every method and function that is written by hand", () => {
  const page = readFileSync(new URL("../../docs/reference/composite-methods.md", import.meta.url), "utf8");
  const firstCells = page.match(/^\|[^|]*/gm)?.join("") ?? "";
  const { ArtifactError, ...functions } = actions;
  const names = [...handWrittenMethods(), ...Object.keys(functions)];
  expect(names).toContain("deployments.run");
  expect(names.filter((name) => !firstCells.includes(`\`${name}\``))).toEqual([]);
});
