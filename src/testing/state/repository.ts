// What the fake keeps of a repository. It holds no URL, since those depend on where a request came in.

import type { FullRepository } from "../../index.js";
import { Git } from "../git/git.js";
import type { GitCommit } from "../git/objects.js";
import type { Given } from "../models/place.js";

/** Who made a thing, and when. */
export interface Made {
  id: number;
  login: string;
  created_at: string;
  updated_at: string;
}

export type RepoSettings = Given<
  FullRepository,
  "id" | "name" | "private" | "default_branch" | "created_at" | "updated_at"
> & { pushed_at: string };

/** What every area needs of a repository. An area keeps the rest in slots of its own. */
export class RepoState {
  owner: string;
  readonly settings: RepoSettings;
  readonly git: Git;
  /** The repository that this is a fork of. */
  parent: RepoState | undefined;
  hasImmutableReleases = false;
  /** How many entries a recursive tree may have, if fewer than on GitHub. */
  treeLimit: number | undefined;

  constructor(owner: string, settings: RepoSettings, parent?: RepoState) {
    this.owner = owner;
    this.settings = settings;
    this.parent = parent;
    this.git = new Git(parent?.git.objects);
  }

  get fullName(): string {
    return `${this.owner}/${this.settings.name}`;
  }

  branch(name = this.settings.default_branch): GitCommit | undefined {
    return this.git.commitAt(`heads/${name}`);
  }

  resolve(ref = "HEAD"): GitCommit | undefined {
    return this.git.resolve((ref || "HEAD").replace(/^HEAD(?=$|[~^])/, () => `heads/${this.settings.default_branch}`));
  }
}

export function remove<T>(list: T[], item: T): void {
  if (list.includes(item)) list.splice(list.indexOf(item), 1);
}

/** GitHub ignores case in logins and in the names of repositories and labels. */
export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
