import type {
  ReposCreateOrUpdateFileContentsParams,
  ReposDeleteFileParams,
  ReposGetContentParams,
  ReposGetReadmeInDirectoryParams,
  ReposGetReadmeParams,
} from "../../../index.js";
import { type Entry, type GitTree, MODES } from "../../git/objects.js";
import { bytesOf, entryAt, isFreePath, subtree } from "../../git/trees.js";
import type { PathHandler } from "../../server/area.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { asAccepted, found, invalidRequest, ok, Refusal, type Reply, raw } from "../../server/reply.js";
import { commitToBranch, fileEntry } from "./changes.js";
import { entryView, fileView } from "./content-views.js";
import { decodeBase64, signatureFrom } from "./objects.js";
import { gitCommitView } from "./views.js";

const MOST_ENTRIES = 1000;

type Write = Pick<ReposCreateOrUpdateFileContentsParams, "path" | "message" | "sha" | "branch"> &
  Pick<ReposDeleteFileParams, "author" | "committer">;

function treeAt({ repo }: Context, ref: string | undefined): GitTree {
  found(!repo.git.isEmpty, "This repository is empty.");
  return found(repo.resolve(ref), `No commit found for the ref ${ref}`).tree;
}

function textOf(entry: Entry | undefined): string {
  return new TextDecoder().decode(bytesOf(entry));
}

/** The bytes of the ordinary file in the repository that a link leads to, if it leads to one. */
function followLink(root: GitTree, path: string, link: Entry): Uint8Array | undefined {
  const target = textOf(link);
  const names = path.split("/").slice(0, -1);
  for (const name of target.split("/")) {
    if (name === ".." && names.pop() === undefined) return undefined;
    if (!["..", ".", ""].includes(name)) names.push(name);
  }
  const entry = target.startsWith("/") ? undefined : entryAt(root, names.join("/"));
  return entry?.mode === MODES.link ? undefined : bytesOf(entry);
}

function submoduleUrl(root: GitTree, path: string): string {
  const sections = textOf(root.entries.get(".gitmodules")).split(/^\[/m);
  const own = sections.find((section) => /^\s*path\s*=\s*(.*?)\s*$/m.exec(section)?.[1] === path);
  return /^\s*url\s*=\s*(\S+)/m.exec(own ?? "")?.[1] ?? "";
}

function contentReply(context: Context, ref: string | undefined, path: string): Reply {
  const root = treeAt(context, ref);
  const entry = found(entryAt(root, path));
  const own = entryView(context, ref, path, entry);
  const directory = subtree(entry);
  if (directory) {
    const entries = [...directory.entries]
      .slice(0, MOST_ENTRIES)
      .map(([name, inner]) => entryView(context, ref, path ? `${path}/${name}` : name, inner));
    return ok(context.media === "object" ? { ...own, entries } : entries);
  }
  if (!entry.object) return ok({ ...own, type: "submodule", submodule_git_url: submoduleUrl(root, path) });
  const bytes = entry.mode === MODES.link ? followLink(root, path, entry) : bytesOf(entry);
  if (context.media === "raw") return asAccepted(context, bytes ?? textOf(entry));
  return ok(bytes ? fileView(context, ref, path, entry, bytes) : { ...own, target: textOf(entry) });
}

function readmeReply(context: Context, ref: string | undefined, directories: string[]): Reply {
  const root = treeAt(context, ref);
  const paths = directories.flatMap((directory) =>
    [...(subtree(entryAt(root, directory))?.entries ?? [])]
      .filter(([name, entry]) => /^readme(\.\w+)?$/i.test(name) && bytesOf(entry))
      .map(([name]) => (directory ? `${directory}/${name}` : name)),
  );
  return contentReply(context, ref, found(paths[0]));
}

/** Commits a file, or with no `bytes` its deletion. */
function write(context: Context, params: Write, bytes: Uint8Array | undefined): Reply {
  const { repo, now } = context;
  const { path, sha, branch = repo.settings.default_branch } = params;
  const name = branch.replace(/^refs\/heads\//, "");
  const parent = repo.git.isEmpty ? undefined : found(repo.branch(name), `Branch ${branch} not found`);
  const entry = entryAt(parent?.tree, path);
  const before = subtree(entry) ? undefined : entry;
  if (!bytes) found(before);
  if (before && sha === undefined) throw invalidRequest(`"sha" wasn't supplied.`);
  if (before && sha !== before.sha) throw new Refusal(409, `${path} does not match ${sha}`);
  if (!isFreePath(parent?.tree, path)) throw new Refusal(422, `${path} is not a path at which a file can be.`);

  const usual = context.authorship(params.message);
  const committer = signatureFrom(params.committer, usual.committer, now);
  const author = signatureFrom(params.author, committer, now);
  const after = bytes && fileEntry(repo.git, parent, path, bytes);
  const commit = commitToBranch(context, name, [{ path, after }], { ...usual, author, committer });
  const content = after ? entryView(context, name, path, after) : null;
  return { status: before ? 200 : 201, json: { content, commit: gitCommitView(context, commit) } };
}

export const contents: Routes = {
  "repos.getContent": route<ReposGetContentParams>(
    ["ref"],
    (context, { path, ref }) => contentReply(context, ref, path.replace(/^\.?\/+|^\.$|\/+$/g, "")),
    ["object"],
  ),

  "repos.getReadme": route<ReposGetReadmeParams>(["ref"], (context, { ref }) =>
    readmeReply(context, ref, [".github", "", "docs"]),
  ),

  "repos.getReadmeInDirectory": route<ReposGetReadmeInDirectoryParams>(["ref"], (context, { dir, ref }) =>
    readmeReply(context, ref, [dir]),
  ),

  "repos.createOrUpdateFileContents": route<ReposCreateOrUpdateFileContentsParams>(
    ["message", "content", "sha", "branch", "author", "committer"],
    (context, params) => write(context, params, decodeBase64(params.content)),
  ),

  "repos.deleteFile": route<ReposDeleteFileParams>(
    ["message", "sha", "branch", "author", "committer"],
    (context, params) => write(context, params, undefined),
  ),
};

/** A file's `download_url`. */
export const rawPaths: Record<string, PathHandler> = {
  "GET /{owner}/{repo}/raw/{+rest}": (asked, { params }) => {
    const { repo } = asked.in(found(asked.world.repo(`${params.owner}/${params.repo}`)));
    // A ref may have slashes too, so each place to split is tried.
    const names = String(params.rest).split("/");
    const files = names.map((_, at) =>
      bytesOf(entryAt(repo.resolve(names.slice(0, at + 1).join("/"))?.tree, names.slice(at + 1).join("/"))),
    );
    return raw(found(files.find(Boolean)), "text/plain; charset=utf-8");
  },
};
