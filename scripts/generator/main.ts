// `npm run generate`: amends the description, plans the models and methods, and writes them.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { coverLaterVersions } from "./amend/api-versions.js";
import { correctFields } from "./amend/fields.js";
import { foldNullableTwins } from "./amend/nullable-twins.js";
import { corrections } from "./corrections.js";
import { loadDescription } from "./description.js";
import { emitCatalog } from "./emit/catalog.js";
import { emitMethodIndex } from "./emit/method-index.js";
import { emitModels } from "./emit/models.js";
import { emitResources } from "./emit/resources.js";
import { planMethods } from "./plan/methods.js";
import { Models } from "./plan/models.js";
import { assignTopics } from "./plan/topics.js";

const FOLDERS = ["src/models/generated", "src/resources/generated"];

process.chdir(fileURLToPath(new URL("../..", import.meta.url)));

const description = loadDescription();
foldNullableTwins(description);
coverLaterVersions(description);
correctFields(description, corrections.fields);

const models = new Models(corrections.modelNames);
const methods = planMethods(description, corrections, models);
models.checkRenamesUsed();
const topics = assignTopics(methods, models);

const files = [
  ...emitModels(topics, models),
  ...emitResources(methods, topics, (fileName) => existsSync(`src/resources/${fileName}.ts`)),
  ...emitCatalog(methods, models),
  ...emitMethodIndex(methods),
];

for (const folder of FOLDERS) rmSync(folder, { recursive: true, force: true });
for (const [path, text] of files) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
execFileSync(process.execPath, ["node_modules/@biomejs/biome/bin/biome", "check", "--write", ...FOLDERS], {
  stdio: "inherit",
});
console.log(`Wrote ${methods.length} methods and ${topics.size} models to ${files.length} files.`);
