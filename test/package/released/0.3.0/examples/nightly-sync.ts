// Keeps a copy of a repository's issues in a folder. If it is killed, the next run goes on where it stopped.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;
const [folder = "issues"] = process.argv.slice(2);

/** A kill leaves the old file or the new one, and never half of either. */
function save(name: string, text: string): void {
  const temporary = join(folder, `${name}.${process.pid}.tmp`);
  writeFileSync(temporary, text);
  renameSync(temporary, join(folder, name));
}

mkdirSync(folder, { recursive: true });
const saved = join(folder, "checkpoint");
const changes = github.issues.listChanged({ repo, from: existsSync(saved) ? readFileSync(saved, "utf8") : undefined });

let count = 0;
for await (const issue of changes) {
  save(`${issue.number}.json`, JSON.stringify(issue));
  // The checkpoint covers the issues before this one, so it is safe to store at any time.
  if (++count % 25 === 0) save("checkpoint", changes.checkpoint);
}
save("checkpoint", changes.checkpoint);
console.log(`Saved ${count} issues`);
