import type {
  GitGetTreeParams,
  ReposCreateOrUpdateFileContentsParams,
  ReposDeleteFileParams,
  ReposGetContentParams,
  ReposGetReadmeParams,
} from "../../index.js";
import { fromBase64 } from "../../support/bytes.js";
import type { Signature } from "../models/commits.js";
import { type Context, type Routes, route, type Sent, timeParam } from "../server/context.js";
import { found, invalidRequest, ok, Refusal, type Reply, raw } from "../server/reply.js";
import { applyChanges, below, blobOf, type Files, type GitBlob, type GitCommit, isFreePath } from "../state/git.js";
import { commitView } from "../views/commits.js";
import { entryView, fileView, treeView } from "../views/contents.js";
import { checkHasCommits } from "./commits.js";

const MOST_ENTRIES = 1000;

type Write = Pick<ReposCreateOrUpdateFileContentsParams, "path" | "message" | "sha" | "branch"> &
  Pick<ReposDeleteFileParams, "author" | "committer">;

function filesAt({ repo }: Context, ref: string | undefined): Files {
  found(repo.git.commits.size > 0, "This repository is empty.");
  return found(repo.resolve(ref), `No commit found for the ref ${ref}`).files;
}

function fileReply(context: Context, ref: string | undefined, path: string, blob: GitBlob): Reply {
  if (context.media === "raw") return raw(blob.bytes, "application/vnd.github.raw+json; charset=utf-8");
  return ok(fileView(context, ref, path, blob));
}

function signature(given: Write["author"] & { date?: string | undefined }, usual: Signature): Signature {
  const { name, email, date } = given ?? {};
  if (!name || !email) throw invalidRequest('"name" and "email" must both be supplied.');
  return { name, email, date: timeParam("date", date) ?? usual.date };
}

/** Commits a file, or with no `after` its deletion. */
function write(context: Context, params: Write, after: GitBlob | undefined): Reply {
  const { repo } = context;
  const { path, sha, branch = repo.settings.default_branch } = params;
  const name = branch.replace(/^refs\/heads\//, "");
  const isFirst = repo.git.commits.size === 0;
  const parent: GitCommit | undefined = isFirst ? undefined : found(repo.branch(name), `Branch ${branch} not found`);
  const before = parent?.files.get(path);
  if (!after) found(before);
  if (before && sha === undefined) throw invalidRequest(`"sha" wasn't supplied.`);
  if (before && sha !== before.sha) throw new Refusal(409, `${path} does not match ${sha}`);
  if (!isFreePath(parent?.files, path)) throw new Refusal(422, `${path} is not a path at which a file can be.`);

  const usual = context.authorship(params.message);
  const committer = params.committer ? signature(params.committer, usual.committer) : usual.committer;
  const author = params.author ? signature(params.author, usual.author) : committer;
  const files = applyChanges(parent?.files, [{ path, after }]);
  const made = repo.git.commit(parent ? [parent] : [], files, { ...usual, author, committer });
  if (isFirst) repo.settings.default_branch = name;
  repo.push(`heads/${name}`, made, context);

  const { node_id, html_url, parents, commit } = commitView(context, made);
  const { comment_count, ...details } = commit;
  const content = after ? entryView(context, name, path, { sha: after.sha, blob: after }) : null;
  return {
    status: before ? 200 : 201,
    json: { content, commit: { sha: made.sha, node_id, html_url, parents, ...details } },
  };
}

function decodeContent({ content }: Sent<ReposCreateOrUpdateFileContentsParams>): Uint8Array {
  try {
    return fromBase64(content);
  } catch {
    throw new Refusal(422, "content is not valid Base64");
  }
}

export const contents: Routes = {
  "repos.getContent": route<ReposGetContentParams>(["ref"], (context, { path, ref }) => {
    const files = filesAt(context, ref);
    const blob = files.get(path);
    if (blob) return fileReply(context, ref, path, blob);
    const entries = context.repo.git.entries(below(files, path)).slice(0, MOST_ENTRIES);
    found(entries.length > 0 || path === "");
    return ok(entries.map((entry) => entryView(context, ref, path ? `${path}/${entry.name}` : entry.name, entry)));
  }),

  "repos.getReadme": route<ReposGetReadmeParams>(["ref"], (context, { ref }) => {
    const files = [...filesAt(context, ref)];
    const readmes = [/^\.github\/readme(\.\w+)?$/i, /^readme(\.\w+)?$/i, /^docs\/readme(\.\w+)?$/i].flatMap((pattern) =>
      files.filter(([path]) => pattern.test(path)),
    );
    return fileReply(context, ref, ...found(readmes[0]));
  }),

  "repos.createOrUpdateFileContents": route<ReposCreateOrUpdateFileContentsParams>(
    ["message", "content", "sha", "branch", "author", "committer"],
    (context, params) => write(context, params, blobOf(decodeContent(params))),
  ),

  "repos.deleteFile": route<ReposDeleteFileParams>(
    ["message", "sha", "branch", "author", "committer"],
    (context, params) => write(context, params, undefined),
  ),

  "git.getTree": route<GitGetTreeParams>(["recursive"], (context, { tree_sha, recursive }) => {
    checkHasCommits(context);
    const { repo, place } = context;
    const files = found(repo.git.trees.get(tree_sha) ?? repo.resolve(tree_sha)?.files);
    const sha = repo.git.treeId(files);
    const tree = treeView(context, files, recursive !== undefined);
    return ok({ sha, url: `${place.api}/git/trees/${sha}`, truncated: false, tree });
  }),
};
