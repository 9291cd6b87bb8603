/** Who made a seeded thing, and when. */
export interface Seed {
  /** A login. Default: the fake's `user`. */
  user?: string | undefined;
  /** Default: now. */
  created_at?: Date | string | undefined;
}

/** A file's content. With the mode `120000` it is a symbolic link, and the content is where it leads. */
export type FileSeed = string | Uint8Array | { content: string | Uint8Array; mode: "100644" | "100755" | "120000" };

export interface RepoSeed extends Seed {
  /** The first commit's files, by path. Default: a README.md. With `{}` there is no commit. */
  files?: Readonly<Record<string, FileSeed>> | undefined;
  /** Default: `main`. */
  default_branch?: string | undefined;
  private?: boolean | undefined;
  description?: string | undefined;
  language?: string | undefined;
  topics?: readonly string[] | undefined;
  stargazers_count?: number | undefined;
  /** Whether a release and its assets are fixed once it is published. */
  immutable_releases?: boolean | undefined;
  /** The number of entries at which a recursive tree is cut. Default: 100,000, as on GitHub. */
  tree_limit?: number | undefined;
}
