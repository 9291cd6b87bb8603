// One run's share of a repository. All that a scenario makes has a name from `name()`, by which the clean-up finds it.
import { randomBytes } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Client, type ClientOptions, type FileChange, HttpError, RateLimitError } from "hubwright";
import { expect } from "vitest";

export interface Run {
  github: Client;
  repo: string;
  id: string;
  /** Milliseconds between looks at something that is not there yet. */
  interval: number;
  /** Milliseconds that a write may take to show in a read. */
  patience: number;
  /** Makes a client with the run's first token or its second, if it was given two. */
  withToken?: (which: 0 | 1, options: ClientOptions) => Client;
}

export type Sandbox = ReturnType<typeof openSandbox>;
export type Scenarios = Record<string, (sandbox: Sandbox) => Promise<void>>;
type Files = Record<string, FileChange>;

/** The token or the repository cannot do what a scenario needs. */
export class Skip extends Error {}

export const RUN_ID = /^contract-[\da-f]{12}$/;
export const newRunId = () => `contract-${randomBytes(6).toString("hex")}`;
export const folderOf = (id: string) => join(tmpdir(), id);

export function hasStatus(error: unknown, statuses: number[]): error is HttpError {
  return error instanceof HttpError && !(error instanceof RateLimitError) && statuses.includes(error.status);
}

/** Skips the scenario if GitHub does not let this token make the call. */
export async function needs<T>(what: string, call: Promise<T>, statuses = [403]): Promise<T> {
  try {
    return await call;
  } catch (error) {
    throw hasStatus(error, statuses) ? new Skip(`It needs ${what}. ${error.message}`) : error;
  }
}

export function openSandbox({ github, repo, id, interval, patience, withToken }: Run) {
  let count = 0;
  let rootSha: string | undefined;

  const name = (word: string) => `${id}-${++count}-${word}`;

  /** Repeats a read and its assertions until they pass. It must hold no write that could succeed twice. */
  async function eventually<T>(look: () => Promise<T>): Promise<T> {
    const end = Date.now() + patience;
    for (;;) {
      try {
        return await look();
      } catch (error) {
        if (Date.now() >= end) throw error;
        await sleep(interval);
      }
    }
  }

  /** The run's first commit. It has no parent, so nothing that the repository holds can change a scenario. */
  async function root(): Promise<string> {
    if (rootSha) return rootSha;
    const readme = { path: "README.md", mode: "100644", type: "blob", content: "Hello\n" } as const;
    const tree = await github.git.createTree({ repo, tree: [readme] });
    rootSha = (await github.git.createCommit({ repo, message: id, tree: tree.sha, parents: [] })).sha;
    return rootSha;
  }

  /** Commits to a branch, and waits until reads show the commit. */
  async function commit(branch: string, files: Files, from?: string): Promise<string> {
    const { sha } = await github.repos.commitFiles({ repo, branch, from, files, message: name("commit") });
    await shows(() => tip(branch), sha);
    return sha;
  }

  /** A new branch with one commit of its own. */
  async function branch(files: Files = { "own.txt": name("file") }, from?: string) {
    const ref = name("branch");
    return { ref, sha: await commit(ref, files, from ?? (await root())) };
  }

  /** A pull request between two new branches. */
  async function pull(files: Files = { "a.txt": "a\n" }, baseFiles?: Files) {
    const base = await branch(baseFiles);
    const head = await branch(files, base.sha);
    const { number } = await github.pulls.create({ repo, title: name("pull"), base: base.ref, head: head.ref });
    return { at: { repo, pull_number: number }, base, head };
  }

  /** Waits until a read gives `expected`. Objects may have more fields, and arrays no more items. */
  function shows(read: () => Promise<unknown>, expected: unknown): Promise<void> {
    return eventually(async () => expect({ value: await read() }).toMatchObject({ value: expected }));
  }

  const tip = async (branch: string) => (await github.git.getRef({ repo, ref: `heads/${branch}` })).object.sha;

  return {
    github,
    withToken,
    repo,
    name,
    /** For a secret or a variable. */
    upperName: (word: string) => name(word).replaceAll("-", "_").toUpperCase(),
    /** A local folder that does not exist yet. */
    folder: () => join(folderOf(id), name("folder")),
    /** The options of a job that waits. A workflow may stand in a queue for minutes. */
    waiting: { interval, maxWait: 10 * patience },
    /** A request whose URL and body the client leaves as they are. */
    raw: (path: string, init?: RequestInit) => github.fetch(`/repos/${repo}${path}`, init),
    issue: async () => ({ repo, issue_number: (await github.issues.create({ repo, title: name("issue") })).number }),
    eventually,
    shows,
    root,
    commit,
    branch,
    pull,
    tip,
  };
}
