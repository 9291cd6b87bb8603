import { toBase64 } from "../../support/bytes.js";
import { inUrl } from "../models/place.js";
import type { Context } from "../server/context.js";
import type { Files, GitBlob, TreeEntry } from "../state/git.js";

const MOST_INLINE = 1024 * 1024;

/** A file or a directory, without its content. */
export function entryView(
  context: Context,
  ref: string | undefined,
  path: string,
  { sha, blob }: Pick<TreeEntry, "sha" | "blob">,
): object {
  const { api, web } = context.place;
  const at = ref || context.repo.settings.default_branch;
  const url = `${api}/contents/${inUrl(path)}?ref=${encodeURIComponent(at)}`;
  const git_url = `${api}/git/${blob ? "blobs" : "trees"}/${sha}`;
  const html_url = `${web}/${blob ? "blob" : "tree"}/${inUrl(`${at}/${path}`)}`;
  return {
    type: blob ? "file" : "dir",
    name: path.split("/").at(-1),
    path,
    sha,
    size: blob?.bytes.length ?? 0,
    url,
    git_url,
    html_url,
    download_url: blob ? `${web}/raw/${inUrl(`${at}/${path}`)}` : null,
    _links: { self: url, git: git_url, html: html_url },
  };
}

export function fileView(context: Context, ref: string | undefined, path: string, blob: GitBlob): object {
  const isInline = blob.bytes.length <= MOST_INLINE;
  return {
    ...entryView(context, ref, path, { sha: blob.sha, blob }),
    encoding: isInline ? "base64" : "none",
    content: isInline ? toBase64(blob.bytes).replace(/.{1,60}/g, "$&\n") : "",
  };
}

export function treeView(context: Context, files: Files, isRecursive: boolean, prefix = ""): object[] {
  return context.repo.git.entries(files).flatMap((entry) => {
    const { name, sha } = entry;
    const path = prefix + name;
    const type = entry.blob ? "blob" : "tree";
    const common = { path, type, sha, url: `${context.place.api}/git/${type}s/${sha}` };
    if (entry.blob) return { ...common, mode: "100644", size: entry.blob.bytes.length };
    return [{ ...common, mode: "040000" }, ...(isRecursive ? treeView(context, entry.files, true, `${path}/`) : [])];
  });
}
