import { countOption } from "../../../errors/arguments.js";
import { fill } from "../../models/place.js";
import { orArgumentError, type RepoSeeds, type Seeder } from "../../seeding/seeder.js";
import type { RepoSeed } from "../../seeding/types.js";
import { checkFullName } from "../../state/world.js";
import { seedCommit } from "../git/seeds.js";
import type { FakeRepo } from "../types.js";
import { createRepo } from "./changes.js";
export function seedRepo(seeder: Seeder, seeds: RepoSeeds, fullName: string, seed: RepoSeed): FakeRepo {
  const [owner = "", name = ""] = checkFullName(fullName).split("/");
  const names = [
    "files",
    "default_branch",
    "private",
    "description",
    "language",
    "topics",
    "stargazers_count",
    "immutable_releases",
    "tree_limit",
  ];
  const context = seeder.begin(seed, names);
  const {
    files = { "README.md": `# ${name}\n` },
    immutable_releases = false,
    tree_limit,
    topics,
    user,
    created_at,
    ...settings
  } = seed;
  const { login } = context.world.account(owner, context.now, "Organization");
  const repo = orArgumentError(() => createRepo(context, login, { name, private: seed.private }));
  fill(repo.settings, { ...settings, topics: topics && [...topics] });
  repo.hasImmutableReleases = immutable_releases;
  if (tree_limit !== undefined) repo.treeLimit = countOption("tree_limit", tree_limit, 1, 1);
  if (Object.keys(files).length > 0) seedCommit(context.in(repo), { files, message: "Initial commit" });
  const own = seeder.in(repo);
  const methods = Object.entries(seeds as Record<string, (seeder: Seeder, ...args: unknown[]) => unknown>);
  return Object.fromEntries(
    methods.map(([name, method]) => [name, (...args: unknown[]) => orArgumentError(() => method(own, ...args))]),
  ) as unknown as FakeRepo;
}
