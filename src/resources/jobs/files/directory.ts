import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import type { ResponseInfo } from "../../../client/contracts/results.js";
import type { Page } from "../../../client/pagination/page.js";
import type { PageSource, WalkOptions } from "../../../client/pagination/paginator.js";
import type { RepoRef } from "../../../client/request/repository.js";
import { ArgumentError, PaginationError } from "../../../errors/index.js";
import type { ContentDirectory, GitTree, ReposGetContentResult } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { checkParams, Job } from "../job.js";
import { readOptionalName, readPath } from "../names.js";
import { GET_TREE } from "../narrow-operations.js";
import { describeContent, getContent } from "./read.js";
import type { DirectoryEntry, ReposListDirectoryParams } from "./types.js";

interface Listing {
  items: DirectoryEntry[];
  incomplete: boolean;
  data: unknown;
  response: ResponseInfo;
}

/** The contents route stops here, and says nothing of it. */
const MOST_CONTENTS = 1000;
const TYPE_BY_MODE: Record<string, string> = { "040000": "dir", "120000": "symlink", "160000": "submodule" };

/** A directory, as a list of one page. */
export class DirectoryPages implements PageSource<DirectoryEntry, unknown> {
  readonly #connection: Connection;
  readonly #params: ReposListDirectoryParams;
  readonly #options: RequestOptions | undefined;

  constructor(connection: Connection, params: ReposListDirectoryParams | RepoRef, options: RequestOptions | undefined) {
    this.#connection = connection;
    this.#params = typeof params === "object" ? { ...params } : { repo: params };
    this.#options = options;
  }

  async *walk({ from, onTruncated }: WalkOptions): AsyncGenerator<Page<DirectoryEntry>> {
    if (from !== undefined) throw new ArgumentError("from", '"from" belongs to another list: a directory is one page.');
    const page = await this.page(1);
    if (page.incomplete) {
      onTruncated();
      this.#connection.reporter.log("warn", () => `GitHub cut short the list at GET ${page.response.url}`);
    }
    yield page;
  }

  async page(number: number): Promise<Page<DirectoryEntry>> {
    if (number > 1) throw new ArgumentError("page", "A directory is one page.");
    checkParams("repos.listDirectory", this.#params, ["path", "ref"]);
    const { path = "", ref } = this.#params;
    const segments = readPath("path", path).split("/").filter(Boolean);
    const job = new Job(this.#connection, this.#params, this.#options);
    const listing = await list(job, segments, readOptionalName("ref", ref));
    const totalCount = listing.incomplete ? undefined : listing.items.length;
    return { ...listing, next: undefined, totalCount, totalPages: 1 };
  }
}

async function list(job: Job, segments: string[], ref: string | undefined): Promise<Listing> {
  const path = segments.join("/");
  const { data, ...response } = await job.main<ReposGetContentResult>(getContent(), { path, ref }).withResponse();
  if (!Array.isArray(data)) {
    throw new ArgumentError("path", `"${oneLine(path)}" is ${describeContent(data)}, and not a directory.`);
  }
  if (data.length >= MOST_CONTENTS) return listTree(job, segments, ref);
  return { items: data.map(toEntry), incomplete: false, data, response };
}

function toEntry({ name, path, type, size, sha, download_url }: ContentDirectory[number]): DirectoryEntry {
  // API version 2022-11-28 lists a submodule as a file that cannot be downloaded.
  const isSubmodule = type === "file" && download_url === null && size === 0;
  return { name, path, type: isSubmodule ? "submodule" : type, size, sha };
}

async function listTree(job: Job, segments: string[], ref: string | undefined): Promise<Listing> {
  const tree_sha = await treeId(job, segments, ref);
  const { data, ...response } = await job.call<GitTree>(GET_TREE, { tree_sha }).withResponse();
  const items = data.tree.map(({ path: name, mode, size = 0, sha }) => ({
    name,
    path: [...segments, name].join("/"),
    type: TYPE_BY_MODE[mode] ?? "file",
    size,
    sha,
  }));
  return { items, incomplete: data.truncated, data, response };
}

async function treeId(job: Job, segments: string[], ref: string | undefined): Promise<string> {
  if (segments.length === 0) return ref ?? "HEAD";
  const parent = await list(job, segments.slice(0, -1), ref);
  const entry = parent.items.find(({ name, type }) => name === segments.at(-1) && type === "dir");
  if (entry) return entry.sha;
  throw new PaginationError(
    `"${oneLine(segments.join("/"))}" has 1,000 entries or more, and its parent does not list the tree that has the rest.`,
  );
}
