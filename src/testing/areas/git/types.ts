import type { FileSeed, Seed } from "../../seeding/types.js";
export interface CommitSeed extends Seed {
  /** The files that change, by path. `null` deletes one. */
  files?: Readonly<Record<string, FileSeed | null>> | undefined;
  /** Default: the default branch, which is also where a new branch starts. */
  branch?: string | undefined;
  message?: string | undefined;
}
