import type {
  GitCreateBlobParams,
  GitCreateCommitParams,
  GitCreateTagParams,
  GitCreateTreeParams,
  GitGetBlobParams,
  GitGetCommitParams,
  GitGetTagParams,
  GitGetTreeParams,
} from "../../../index.js";
import { fromBase64, utf8 } from "../../../support/bytes.js";
import type { Edit, Git } from "../../git/git.js";
import {
  entryOf,
  type GitObject,
  type GitSignature,
  type GitTag,
  type GitTree,
  isRefName,
  MODES,
  tagText,
} from "../../git/objects.js";
import { entryAt, isWellFormedPath, subtree, walk } from "../../git/trees.js";
import { signatureOf } from "../../models/commits.js";
import { type Context, type Routes, route, timeParam } from "../../server/context.js";
import {
  asAccepted,
  checkChoice,
  checkTexts,
  created,
  found,
  invalidRequest,
  ok,
  Refusal,
} from "../../server/reply.js";
import { checkHasCommits } from "./changes.js";
import { gitCommitView, objectLink, personView, verificationView, wrappedBase64 } from "./views.js";

const MOST_TREE_ENTRIES = 100_000;
const MOST_TREE_BYTES = 7 * 1024 * 1024;

type Person = { name?: string | undefined; email?: string | undefined; date?: Date | string | undefined };

export function signatureFrom(given: Person | undefined, usual: GitSignature, now: string): GitSignature {
  if (!given) return usual;
  checkTexts(given, ["name", "email"]);
  const { name, email, date } = given;
  if (!name || !email) throw invalidRequest('"name" and "email" must both be supplied.');
  const zone = /T.*([+-]\d\d):?(\d\d)$/.exec(String(date))?.slice(1).join("");
  return { name, email, date: timeParam("date", date) ?? now, zone };
}

export function decodeBase64(content: string): Uint8Array {
  try {
    return fromBase64(content);
  } catch {
    throw new Refusal(422, "content is not valid Base64");
  }
}

function objectAt<Type extends GitObject["type"]>(
  context: Context,
  type: Type,
  sha: string,
): Extract<GitObject, { type: Type }> {
  checkHasCommits(context);
  return found(context.repo.git.find(type, sha));
}

function typeOf(mode: string | undefined): string {
  return mode === MODES.directory ? "tree" : mode === MODES.submodule ? "commit" : "blob";
}

function treeView(context: Context, tree: GitTree, isRecursive: boolean): object {
  const entries: object[] = [];
  let [bytes, truncated] = [0, false];
  for (const [path, { mode, sha, object }] of isRecursive ? walk(tree) : tree.entries) {
    // The limit in bytes is taken to be on git's own listing, where an entry is its path and 54 bytes.
    bytes += path.length + 54;
    truncated =
      (entries.length >= (context.repo.treeLimit ?? MOST_TREE_ENTRIES) && isRecursive) || bytes > MOST_TREE_BYTES;
    if (truncated) break;
    const size = object?.type === "blob" ? object.bytes.length : undefined;
    entries.push({ path, mode, type: typeOf(mode), sha, size, url: object && objectLink(context, object).url });
  }
  return { sha: tree.sha, url: objectLink(context, tree).url, tree: entries, truncated };
}

function editOf(git: Git, base: GitTree | undefined, item: GitCreateTreeParams["tree"][number]): Edit {
  checkTexts(item, ["path", "sha", "content"]);
  const { path, sha, content } = item;
  const mode = Object.values(MODES).find((known) => known === String(item.mode).padStart(6, "0"));
  if (typeof path !== "string" || !isWellFormedPath(path)) {
    const fault = path?.startsWith("/") ? "cannot start with a slash" : "contains a malformed path component";
    throw new Refusal(422, `tree.path ${fault}`);
  }
  if (!mode) throw new Refusal(422, "Must supply a valid tree.mode");
  if ((sha === undefined) === (content === undefined)) {
    throw new Refusal(
      422,
      "Must supply either tree.sha or tree.content. Request will be rejected if both are present.",
    );
  }
  if (sha === null) {
    if (!entryAt(base, path)) throw new Refusal(422, "GitRPC::BadObjectState");
    return { path, after: undefined };
  }
  const type = typeOf(mode);
  if ((item.type ?? type) !== type) throw new Refusal(422, "Must supply a valid tree.type");
  if (type === "commit" && sha && /^[\da-f]{40}$/.test(sha)) return { path, after: { mode, sha, object: undefined } };
  const object = sha === undefined ? git.blob(utf8(String(content))) : (git.find("blob", sha) ?? git.find("tree", sha));
  if (object?.type !== type) throw new Refusal(422, `tree.sha ${sha} is not a valid ${type}`);
  return { path, after: entryOf(object, mode) };
}

function tagView(context: Context, object: GitTag): object {
  const { sha, tag, message, tagger } = object;
  return {
    node_id: `TA_${sha}`,
    sha,
    url: objectLink(context, object).url,
    tag,
    message,
    tagger: personView(tagger),
    object: objectLink(context, object.object),
    verification: verificationView(undefined, () => tagText(object)),
  };
}

export const objects: Routes = {
  "git.createBlob": route<GitCreateBlobParams>(["content", "encoding"], (context, { content, encoding = "utf-8" }) => {
    checkHasCommits(context);
    if (!/^(utf-?8|base64)$/i.test(encoding)) throw new Refusal(422, "encoding must be 'utf-8' or 'base64'");
    const blob = context.repo.git.blob(/base64/i.test(encoding) ? decodeBase64(content) : utf8(content));
    return created({ sha: blob.sha, url: objectLink(context, blob).url });
  }),

  "git.getBlob": route<GitGetBlobParams>([], (context, { file_sha }) => {
    const blob = objectAt(context, "blob", file_sha);
    const { sha, bytes } = blob;
    if (context.media === "raw") return asAccepted(context, bytes);
    const { url } = objectLink(context, blob);
    return ok({ sha, node_id: `B_${sha}`, size: bytes.length, url, content: wrappedBase64(bytes), encoding: "base64" });
  }),

  "git.createTree": route<GitCreateTreeParams>(["tree", "base_tree"], (context, { tree, base_tree }) => {
    checkHasCommits(context);
    const { git } = context.repo;
    const base = base_tree ? (git.find("tree", base_tree) ?? context.repo.resolve(base_tree)?.tree) : undefined;
    if (base_tree && !base) throw new Refusal(422, "base_tree is not a valid tree oid");
    if (tree.length === 0) throw new Refusal(422, "Invalid tree info");
    const edits = tree.map((item) => editOf(git, base, item));
    return created(treeView(context, git.tree(base, edits), false));
  }),

  "git.getTree": route<GitGetTreeParams>(["recursive"], (context, { tree_sha, recursive }) => {
    checkHasCommits(context);
    const { repo } = context;
    // Git's `REF:PATH` names a directory.
    const [name = "", ...path] = tree_sha.split(":");
    const tree = subtree(entryAt(repo.git.find("tree", name) ?? repo.resolve(name)?.tree, path.join(":")));
    // Any value means yes, even `false`.
    return ok(treeView(context, found(tree), recursive !== undefined));
  }),

  "git.createCommit": route<GitCreateCommitParams>(
    ["message", "tree", "parents", "author", "committer", "signature"],
    (context, params) => {
      checkHasCommits(context);
      const { git } = context.repo;
      const tree = git.find("tree", params.tree);
      if (!tree) throw new Refusal(422, "Tree SHA does not exist");
      const parents = (params.parents ?? []).map((sha) => {
        const parent = git.find("commit", sha);
        if (!parent) throw new Refusal(422, "Parent SHA does not exist or is not a commit object");
        return parent;
      });
      const usual = context.authorship(params.message);
      const author = signatureFrom(params.author, usual.author, context.now);
      const committer = signatureFrom(params.committer, author, context.now);
      const commit = git.commit(parents, tree, { ...usual, author, committer, signature: params.signature });
      return created(gitCommitView(context, commit));
    },
  ),

  "git.getCommit": route<GitGetCommitParams>([], (context, { commit_sha }) =>
    ok(gitCommitView(context, objectAt(context, "commit", commit_sha))),
  ),

  "git.createTag": route<GitCreateTagParams>(["tag", "message", "object", "type", "tagger"], (context, params) => {
    checkHasCommits(context);
    const { repo, now } = context;
    const { tag, message, type } = params;
    checkChoice("type", type, ["commit", "tree", "blob"]);
    const object = repo.git.find(type, params.object);
    if (!object) throw new Refusal(422, "Could not verify object");
    if (!isRefName(tag)) throw new Refusal(422, "Could not verify tag name");
    const tagger = signatureFrom(params.tagger, signatureOf(context.login, now), now);
    return created(tagView(context, repo.git.tag({ tag, message, tagger, object })));
  }),

  "git.getTag": route<GitGetTagParams>([], (context, { tag_sha }) =>
    ok(tagView(context, objectAt(context, "tag", tag_sha))),
  ),
};
