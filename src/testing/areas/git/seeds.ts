import { choiceOption, invalid } from "../../../errors/arguments.js";
import { ArgumentError } from "../../../errors/index.js";
import { checkText } from "../../../resources/jobs/job.js";
import { isRecord } from "../../../support/values.js";
import type { Git } from "../../git/git.js";
import { type Entry, entryOf, type GitCommit, isRefName, MODES } from "../../git/objects.js";
import { entryAt, isFreePath, sameEntry } from "../../git/trees.js";
import { contentOf, type RepoSeeds } from "../../seeding/seeder.js";
import type { FileSeed } from "../../seeding/types.js";
import type { Context } from "../../server/context.js";
import { fileEntry, moveRef } from "./changes.js";
import { commitAt } from "./commits.js";
import type { CommitSeed } from "./types.js";

function seededEntry(git: Git, parent: GitCommit | undefined, path: string, file: FileSeed): Entry {
  if (typeof file !== "object" || !("mode" in file)) return fileEntry(git, parent, path, contentOf(path, file));
  const mode = choiceOption("mode", file.mode, [MODES.file, MODES.executable, MODES.link]);
  return entryOf(git.blob(contentOf(path, file.content)), mode);
}

export function seedCommit(context: Context, seed: CommitSeed, from = context.repo.branch()): GitCommit {
  const { repo } = context;
  const { files = {}, branch = repo.settings.default_branch, message = "Update files" } = seed;
  checkText("message", message);
  if (!isRefName(branch)) throw invalid("branch", "a name that git allows", branch);
  if (!isRecord(files)) throw invalid("files", "an object of contents by path", files);
  const parent = repo.branch(branch) ?? from;
  const edits = Object.entries(files).map(([path, content]) => ({
    path,
    after: content === null ? undefined : seededEntry(repo.git, parent, path, content),
  }));
  const missing = edits.find(({ path, after }) => !after && !entryAt(parent?.tree, path));
  if (missing) throw new ArgumentError("files", `There is no file at "${missing.path}".`);
  const kept = repo.git.tree(
    parent?.tree,
    edits.filter(({ after }) => !after),
  );
  const tree = repo.git.tree(
    kept,
    edits.filter(({ after }) => after),
  );
  const bad = edits.find(
    ({ path, after }) => after && !(isFreePath(kept, path) && sameEntry(entryAt(tree, path), after)),
  );
  if (bad) throw new ArgumentError("files", `No file can be at "${bad.path}".`);
  const made = repo.git.commit(parent ? [parent] : [], tree, context.authorship(message));
  moveRef(context, `heads/${branch}`, made);
  return made;
}

export const gitSeeds: RepoSeeds = {
  sha: (seeder, ref = "HEAD") => commitAt(seeder.begin({}, []), ref).sha,
  addCommit: (seeder, seed = {}) => seedCommit(seeder.begin(seed, ["files", "branch", "message"]), seed).sha,
};
