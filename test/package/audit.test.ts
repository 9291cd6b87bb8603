// What the installed package says that it needs and holds, against what its files do.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";

const root = join(inject("project"), "node_modules/hubwright");
const read = (path: string) => readFileSync(join(root, path), "utf8");
const shipped = (pattern: RegExp) =>
  readdirSync(join(root, "dist"), { recursive: true, encoding: "utf8" })
    .filter((path) => pattern.test(path))
    .map((path) => read(`dist/${path}`));
const found = (texts: string[], pattern: RegExp) =>
  [...new Set(texts.flatMap((text) => Array.from(text.matchAll(pattern), ([, match]) => match as string)))].sort();

test("`dependencies` are the packages that its code and its types import", () => {
  const texts = shipped(/\.(js|d\.ts)$/).map((text) => text.replace(/^\s*(\/?\*|\/\/).*/gm, ""));
  const imported = found(
    texts,
    /(?:^(?:import|export|\}) .*?from |\b(?:import|require)\()"((?:@[\w.-]+\/)?\w[\w.-]*)["/]/gm,
  );

  expect(imported).toEqual(Object.keys(JSON.parse(read("package.json")).dependencies).sort());
});

test("each library in the bundles is named at its version, with its licence", () => {
  // esbuild heads each module with its path. The GraphQL library is minified, and so has no such lines.
  const folders = found(shipped(/\.js$/), /^\/\/ (.*node_modules\/(?:@[^/]+\/)?[^/]+)\//gm);
  const inside = [...folders, "node_modules/graphql", "node_modules/@octokit/graphql-schema"].map((folder) =>
    JSON.parse(readFileSync(`${folder}/package.json`, "utf8")),
  );
  const { bomFormat, components } = JSON.parse(read("dist/sbom.cdx.json"));
  const notices = read("dist/THIRD-PARTY-NOTICES.md").split(/^## (?=\S+ \d)/m);

  expect(inside.map(({ name }) => name)).toEqual(expect.arrayContaining(["ky", "parse-link-header", "zod"]));
  expect(bomFormat).toBe("CycloneDX");
  expect(components.map(({ purl }) => decodeURIComponent(purl)).sort()).toEqual(
    inside.map(({ name, version }) => `pkg:npm/${name}@${version}`).sort(),
  );
  for (const { name, version } of inside) {
    expect(notices.find((notice) => notice.startsWith(`${name} ${version} `))).toMatch(/permission|permitted/i);
  }
});
