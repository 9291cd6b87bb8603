// npm cannot see the libraries inside the bundles, so the package names them: for tools in CycloneDX, and for people.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import type { Metafile } from "esbuild";

const manifestIn = (folder: string): { name: string; version: string; license: string } =>
  JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));

function componentIn(folder: string): { name: string; version: string } & Record<string, unknown> {
  const { name, version, license } = manifestIn(folder);
  const purl = `pkg:npm/${name.replace("@", "%40")}@${version}`;
  return { type: "library", "bom-ref": purl, name, version, purl, licenses: [{ expression: license }] };
}

function noticeIn(folder: string): string {
  const { name, version, license } = manifestIn(folder);
  const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
  if (!file) throw new Error(`${folder} has no licence file to pass on`);
  return `## ${name} ${version} (${license})\n\n~~~text\n${readFileSync(`${folder}/${file}`, "utf8").trim()}\n~~~\n`;
}

export function writeInventory(dist: string, metafiles: Metafile[]): void {
  const inlined = metafiles
    .flatMap(({ outputs }) => Object.values(outputs).flatMap(({ inputs }) => Object.entries(inputs)))
    .flatMap(
      ([path, { bytesInOutput }]) => (bytesInOutput && path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0]) || [],
    );
  const folders = [...new Set(inlined)].sort();
  const metadata = { component: componentIn(".") };
  const bom = {
    bomFormat: "CycloneDX",
    specVersion: "1.6",
    version: 1,
    metadata,
    components: folders.map(componentIn),
  };
  writeFileSync(`${dist}/sbom.cdx.json`, `${JSON.stringify(bom, null, 2)}\n`);
  writeFileSync(
    `${dist}/THIRD-PARTY-NOTICES.md`,
    ["# The libraries in these bundles\n", ...folders.map(noticeIn)].join("\n"),
  );
}
