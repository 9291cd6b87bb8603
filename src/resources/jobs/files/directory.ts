import type { Connection } from "../../../client/connection.js";
import type { RequestOptions } from "../../../client/contracts/options.js";
import { ArgumentError, PaginationError } from "../../../errors/index.js";
import type { ContentDirectory, GitTree, ReposGetContentResult } from "../../../models/generated/types/index.js";
import { oneLine } from "../../../support/text.js";
import { checkParams, Job } from "../job.js";
import { readOptionalName, readPath } from "../names.js";
import { GET_TREE } from "../narrow-operations.js";
import type { Listing } from "../one-page.js";
import { describeContent, getContent } from "./read.js";
import type { DirectoryEntry, ReposListDirectoryParams } from "./types.js";

/** The contents route stops here, and says nothing of it. */
const MOST_CONTENTS = 1000;
const TYPE_BY_MODE: Record<string, string> = { "040000": "dir", "120000": "symlink", "160000": "submodule" };

export function listDirectory(
  connection: Connection,
  params: ReposListDirectoryParams,
  options: RequestOptions | undefined,
): Promise<Listing<DirectoryEntry>> {
  checkParams("repos.listDirectory", params, ["path", "ref"]);
  const { path = "", ref } = params;
  const segments = readPath("path", path).split("/").filter(Boolean);
  return list(new Job(connection, params, options), segments, readOptionalName("ref", ref));
}

async function list(job: Job, segments: string[], ref: string | undefined): Promise<Listing<DirectoryEntry>> {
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

async function listTree(job: Job, segments: string[], ref: string | undefined): Promise<Listing<DirectoryEntry>> {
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
