// `npm run generate`: writes the models and methods afresh from GitHub's description and the corrections.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { corrections } from "./corrections.js";
import { loadDescription } from "./description.js";
import { generateEnterprise } from "./enterprise/generate.js";
import { generate } from "./generate.js";
import { generateWebhooks } from "./webhooks/generate.js";

const FOLDERS = [
  "src/models/generated",
  "src/client/request/generated",
  "src/resources/generated",
  "src/enterprise/generated",
  "src/webhooks/generated",
];

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));

const isExtended = (fileName: string): boolean => existsSync(`src/resources/${fileName}.ts`);
const files = generate(
  loadDescription(),
  corrections,
  isExtended,
  (common) => new Map([...generateEnterprise(common), ...generateWebhooks(common)]),
);

for (const folder of FOLDERS) rmSync(folder, { recursive: true, force: true });
for (const [path, text] of files) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
execFileSync(process.execPath, ["node_modules/@biomejs/biome/bin/biome", "check", "--write", ...FOLDERS], {
  stdio: "inherit",
});
console.log(`Wrote ${files.size} files.`);
