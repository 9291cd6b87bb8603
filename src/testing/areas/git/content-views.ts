import { type Entry, MODES, type Mode } from "../../git/objects.js";
import { bytesOf } from "../../git/trees.js";
import { inUrl } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import { VERSIONS } from "../../server/encode.js";
import { objectLink, wrappedBase64 } from "./views.js";

const MOST_INLINE = 1024 * 1024;

const TYPES: Partial<Record<Mode, string>> = {
  [MODES.directory]: "dir",
  [MODES.link]: "symlink",
  [MODES.submodule]: "submodule",
};

/** An entry as a directory lists it, without its content. */
export function entryView(context: Context, ref: string | undefined, path: string, entry: Entry): object {
  const { api, web } = context.place;
  const at = ref || context.repo.settings.default_branch;
  const bytes = bytesOf(entry);
  const url = `${api}/contents/${inUrl(path)}?ref=${encodeURIComponent(at)}`;
  const git_url = entry.object ? objectLink(context, entry.object).url : null;
  const html_url = entry.object ? `${web}/${entry.object.type}/${inUrl(`${at}/${path}`)}` : null;
  const isOldVersion = (context.headers.get("x-github-api-version") ?? VERSIONS[0]) === VERSIONS[0];
  return {
    type: !entry.object && isOldVersion ? "file" : (TYPES[entry.mode] ?? "file"),
    name: path.split("/").at(-1),
    path,
    sha: entry.sha,
    size: bytes?.length ?? 0,
    url,
    git_url,
    html_url,
    download_url: bytes ? `${web}/raw/${inUrl(`${at}/${path}`)}` : null,
    _links: { self: url, git: git_url, html: html_url },
  };
}

/** The content of a file. For a symbolic link, `bytes` are its target's, while the id stays the link's own. */
export function fileView(
  context: Context,
  ref: string | undefined,
  path: string,
  entry: Entry,
  bytes: Uint8Array,
): object {
  const isInline = bytes.length <= MOST_INLINE;
  return {
    ...entryView(context, ref, path, entry),
    type: "file",
    size: bytes.length,
    encoding: isInline ? "base64" : "none",
    content: isInline ? wrappedBase64(bytes) : "",
  };
}
