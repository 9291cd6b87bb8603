import type * as Schema from "@octokit/graphql-schema";
import { comparedCommit, comparisonStatus, touches } from "../../areas/git/commits.js";
import { commitCommentsOf } from "../../areas/git/state.js";
import { refNodeId, statsOf } from "../../areas/git/views.js";
import { pullsOf } from "../../areas/issues/state.js";
import { pullsWith } from "../../areas/pulls/pulls.js";
import { linesOf } from "../../git/diff.js";
import { history } from "../../git/history.js";
import type { Entry, GitBlob, GitCommit, GitObject, GitTag, GitTree } from "../../git/objects.js";
import { bytesOf, type Change, changesBetween, entryAt } from "../../git/trees.js";
import type { Signature } from "../../models/commits.js";
import type { Context } from "../../server/context.js";
import { orderOf } from "../../server/order.js";
import { type Account, stamp } from "../../state/world.js";
import type { Listing } from "../connections.js";
import { byTime } from "../connections.js";
import { Failure } from "../errors.js";
import { addressFields, isAmong, member, type Table, Typed, takes } from "../fields.js";
import { subjectOf } from "../nodes.js";
import { avatarField } from "./accounts.js";
import { commitCheckFields } from "./checks.js";
import { deploymentsField } from "./deployments.js";
import { issueListing, pullsField } from "./issue-lists.js";
import { protectionRuleOf } from "./protection.js";
import { located, type RefValue } from "./refs.js";

function objectFields(prefix: string): Table<GitObject> {
  return {
    id: ({ sha }) => `${prefix}_${sha}`,
    oid: ({ sha }) => sha,
    abbreviatedOid: ({ sha }) => sha.slice(0, 7),
    commitUrl: ({ sha }, { place }) => `${place.web}/commit/${sha}`,
    repository: (_, { repo }) => repo,
  };
}

type Signer = Signature & { login?: string | undefined };

function authorsOf({ author, login, message }: GitCommit): Signer[] {
  const others = [...message.matchAll(/^co-authored-by: *(.+?) *<(.+)>/gim)];
  return [{ ...author, login }, ...others.map(([, name = "", email = ""]) => ({ name, email, date: author.date }))];
}

function historyOf(head: GitCommit, context: Context, args: Schema.CommitHistoryArgs): Listing<GitCommit> {
  const { path, author, since, until } = args;
  const login = author?.id && subjectOf<Account>(context, author.id, "User", "Bot")[0].login;
  const items = history(head).filter(
    (commit) =>
      (!since || commit.committer.date >= stamp(since)) &&
      (!until || commit.committer.date <= stamp(until)) &&
      (login ? commit.login === login : isAmong(author?.emails, commit.author.email)) &&
      (!path || touches(commit, path)),
  );
  return { items, order: orderOf<GitCommit>({ serial: ({ serial }) => serial }, "serial", "desc", () => "") };
}

function comparisonOf(base: GitCommit, head: GitCommit): object {
  const [ahead, behindBy] = [history(head, base).reverse(), history(base, head).length];
  return {
    id: `CMP_${base.sha}_${head.sha}`,
    baseTarget: base,
    headTarget: head,
    aheadBy: ahead.length,
    behindBy,
    status: member(comparisonStatus(ahead.length, behindBy)),
    commits: { items: ahead, more: () => ({ authorCount: new Set(ahead.map(({ author }) => author.email)).size }) },
  };
}

const changesInCommit = (commit: GitCommit): Change[] => changesBetween(commit.parents[0], commit);
const isBinary = ({ bytes }: GitBlob): boolean => bytes.includes(0);

function entryValue(entry: Entry, path: string): object {
  const name = path.replace(/.*\//, "");
  const { mode, sha, object } = entry;
  return {
    name,
    path,
    oid: sha,
    mode: Number.parseInt(mode, 8),
    type: object?.type ?? "commit",
    extension: /(?<=.)\.[^.]*$/.exec(name)?.[0] ?? "",
    size: bytesOf(entry)?.length ?? 0,
    lineCount: () => (object?.type === "blob" && !isBinary(object) ? linesOf(entry).length : null),
    object: located(object, path),
  };
}

const prefixOf = ({ ref, prefix }: RefValue): string => prefix ?? `refs/${ref.slice(0, ref.indexOf("/") + 1)}`;

export const gitTypes = {
  Ref: {
    id: ({ ref }, { repo }) => refNodeId(repo, ref),
    name: (value) => `refs/${value.ref}`.slice(prefixOf(value).length),
    prefix: prefixOf,
    target: ({ ref }, { repo }) => repo.git.refs.get(ref),
    repository: (_, { repo }) => repo,
    associatedPullRequests: pullsField(({ ref }, { repo, visibleRepos }) =>
      visibleRepos.flatMap((other) =>
        pullsOf(other).filter(({ pull }) => pull.head.repo === repo && `heads/${pull.head.ref}` === ref),
      ),
    ),
    compare: takes(["headRef"], ({ ref }, context, { headRef }: Schema.RefCompareArgs) => {
      const [base, head] = [context.repo.git.commitAt(ref), comparedCommit(context, headRef)];
      if (!head) throw new Failure("NOT_FOUND", `Could not resolve head ref '${headRef}'.`);
      return base && comparisonOf(base, head);
    }),
    branchProtectionRule: ({ ref }, { repo }) => protectionRuleOf(repo, ref.replace(/^heads\//, "")),
  } satisfies Table<RefValue>,

  Commit: {
    ...objectFields("C"),
    ...addressFields<GitCommit>(({ sha }, { place }) => `${place.web}/commit/${sha}`),
    ...commitCheckFields,
    message: ({ message }) => message.trimEnd(),
    messageHeadline: ({ message }) => message.split("\n")[0],
    messageBody: ({ message }) => message.split("\n").slice(1).join("\n").trim(),
    author: ({ author, login }): Signer => ({ ...author, login }),
    committer: ({ committer, login }): Signer => ({ ...committer, login }),
    authors: authorsOf,
    authoredDate: ({ author }) => author.date,
    committedDate: ({ committer }) => committer.date,
    // GitHub no longer gives it.
    pushedDate: () => null,
    authoredByCommitter: ({ author, committer }) => author.email === committer.email,
    signature: ({ signature }) =>
      signature ? new Typed("GpgSignature", { signature, isValid: false, state: "UNKNOWN_KEY" }) : null,
    parents: ({ parents }) => parents,
    tree: ({ tree }) => tree,
    treeUrl: ({ sha }, { place }) => `${place.web}/tree/${sha}`,
    additions: (commit) => statsOf(changesInCommit(commit)).additions,
    deletions: (commit) => statsOf(changesInCommit(commit)).deletions,
    changedFiles: (commit) => changesInCommit(commit).length,
    changedFilesIfAvailable: (commit) => changesInCommit(commit).length,
    file: takes(["path"], ({ tree }, _, { path }: Schema.CommitFileArgs) => {
      const entry = entryAt(tree, path);
      if (!entry) throw new Failure("NOT_FOUND", `Could not resolve file for path '${path}'.`);
      return entryValue(entry, path);
    }),
    comments: ({ sha }, { repo }) => byTime(commitCommentsOf(repo).filter(({ commit_id }) => commit_id === sha)),
    deployments: deploymentsField<GitCommit>((commit) => commit),
    history: takes(["path", "author", "since", "until"], historyOf),
    associatedPullRequests: takes(
      ["orderBy"],
      (commit, { repo }, { orderBy }: Schema.CommitAssociatedPullRequestsArgs) =>
        issueListing(pullsWith(repo, commit), orderBy),
    ),
  } satisfies Table<GitCommit>,

  GitActor: {
    name: ({ name }) => name,
    email: ({ email }) => email,
    date: ({ date }) => date,
    user: ({ login }) => login,
    avatarUrl: avatarField(({ login, name }) => login ?? name),
  } satisfies Table<Signer>,

  Tag: {
    ...objectFields("TA"),
    name: ({ tag }) => tag,
    message: ({ message }) => message,
    tagger: ({ tagger }) => tagger,
    target: ({ object }) => object,
  } satisfies Table<GitTag>,

  Tree: {
    ...objectFields("TREE"),
    entries: ({ entries, path }) =>
      Array.from(entries, ([name, entry]) => entryValue(entry, path ? `${path}/${name}` : name)),
  } satisfies Table<GitTree & { path?: string }>,

  Blob: {
    ...objectFields("B"),
    byteSize: ({ bytes }) => bytes.length,
    isBinary,
    // The fake gives a text whole, however long.
    isTruncated: () => false,
    text: (blob) => (isBinary(blob) ? null : new TextDecoder().decode(blob.bytes)),
  } satisfies Table<GitBlob>,
};
