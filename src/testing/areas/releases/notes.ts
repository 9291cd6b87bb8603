// Generated release notes: the pull requests merged since the last release, sorted as `.github/release.yml` says.
import { parse } from "yaml";
import type { ReleaseNotesContent, ReleasesGenerateNotesParams } from "../../../index.js";
import { history } from "../../git/history.js";
import type { GitCommit } from "../../git/objects.js";
import { bytesOf, entryAt } from "../../git/trees.js";
import { inUrl } from "../../models/place.js";
import type { Context, Sent } from "../../server/context.js";
import { Refusal, validationFailed } from "../../server/reply.js";
import { sameName } from "../../state/repository.js";
import { type IssueRecord, pullsOf } from "../issues/state.js";
import { releasesOf } from "./state.js";

interface Exclusions {
  labels?: unknown;
  authors?: unknown;
}

interface Configuration {
  exclude?: Exclusions;
  categories?: { title?: string; labels?: unknown; exclude?: Exclusions }[];
}

const USUAL_PATHS = [".github/release.yml", ".github/release.yaml"];

export function notesFor(
  context: Context,
  head: GitCommit,
  params: Sent<ReleasesGenerateNotesParams>,
): ReleaseNotesContent {
  const { repo, place } = context;
  const { tag_name, previous_tag_name: asked } = params;
  const commits = history(head);
  const previous = asked ?? previousTag(context, tag_name, new Set(commits));
  const since = previous === undefined ? undefined : repo.git.commitAt(`tags/${previous}`);
  if (asked !== undefined && !since) throw validationFailed("Release", "previous_tag_name", "invalid");

  const shas = new Set((since ? history(head, since) : commits).map(({ sha }) => sha));
  const { exclude, categories } = configurationAt(head, params.configuration_file_path);
  const merged = pullsOf(repo).filter(({ pull }) => pull.merge && shas.has(pull.merge.sha));
  const pulls = merged.filter((pull) => !isExcluded(pull, exclude));
  const link = ({ number }: IssueRecord): string => `${place.web}/pull/${number}`;
  const changes = sortedInto(categories, pulls).map(
    ([title, group]) =>
      (title ? `### ${title}\n` : "") +
      group.map((pull) => `* ${pull.title} by @${pull.login} in ${link(pull)}\n`).join(""),
  );

  const log = since ? `compare/${previous}...${tag_name}` : `commits/${tag_name}`;
  const changed = changes.length > 0 ? `## What's Changed\n${changes.join("")}\n\n` : "";
  return { name: tag_name, body: `${changed}**Full Changelog**: ${place.web}/${inUrl(log)}` };
}

/** The tag of the newest release that is behind this one in history. */
function previousTag({ repo }: Context, tag: string, behind: ReadonlySet<GitCommit | undefined>): string | undefined {
  return releasesOf(repo)
    .map(({ fields }) => fields)
    .find(({ draft, tag_name }) => !draft && tag_name !== tag && behind.has(repo.git.commitAt(`tags/${tag_name}`)))
    ?.tag_name;
}

function configurationAt(head: GitCommit, asked: string | undefined): Configuration {
  const bytes = (asked === undefined ? USUAL_PATHS : [asked])
    .map((path) => bytesOf(entryAt(head.tree, path)))
    .find(Boolean);
  if (!bytes && asked !== undefined) throw new Refusal(404, `Could not find a configuration file at ${asked}`);
  try {
    const { exclude, categories = [] } = (bytes && parse(new TextDecoder().decode(bytes))?.changelog) ?? {};
    return { exclude, categories: categories.map((category: object) => ({ ...category })) };
  } catch {
    throw new Refusal(422, "Could not parse the configuration of the release notes");
  }
}

function isAmong(names: unknown, name: string): boolean {
  return [names ?? []].flat().some((other) => sameName(`${other}`, name));
}

function isExcluded({ labels, login }: IssueRecord, exclude: Exclusions | undefined): boolean {
  return (
    labels.some(({ name }) => isAmong(exclude?.labels, name)) ||
    [login, login.replace(/\[bot\]$/, "")].some((name) => isAmong(exclude?.authors, name))
  );
}

/** The pull requests by the title of the first category that takes each. Empty categories are left out. */
function sortedInto(
  categories: Configuration["categories"] = [],
  pulls: readonly IssueRecord[],
): [string, IssueRecord[]][] {
  const rest = { title: categories.length > 0 ? "Other Changes" : "", labels: "*", exclude: {} };
  const all = [...categories, rest];
  const categoryOf = (pull: IssueRecord): unknown =>
    all.find(
      ({ labels, exclude }) =>
        !isExcluded(pull, exclude) && (isAmong(labels, "*") || pull.labels.some(({ name }) => isAmong(labels, name))),
    );
  return all
    .map((category): [string, IssueRecord[]] => [
      category.title ?? "",
      pulls.filter((pull) => categoryOf(pull) === category),
    ])
    .filter(([, group]) => group.length > 0);
}
