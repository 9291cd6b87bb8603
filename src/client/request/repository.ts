import { withAdvice } from "../../errors/advice-code.js";
import { kindOf } from "../../errors/arguments.js";
import { InvalidRepositoryError } from "../../errors/index.js";
import { oneLine } from "../../support/text.js";
import { parseUrl } from "../../support/url.js";
import type { Hosts } from "../contracts/hosts.js";

/** A repository: `"owner/name"`, a web or git URL on the client's host, or a numeric id. */
export type RepoRef = string | number;

/** How every method names a repository: `{ owner, repo }`, or `repo` alone. */
export interface RepoParams {
  /** Needed only when `repo` is a bare name. */
  owner?: string | undefined;
  /** The name, `"owner/name"`, a web or git URL on the client's host, or a numeric id. */
  repo: RepoRef;
}

/** @internal */
export type RepositoryName = { owner: string; repo: string };

const FORMS = 'Give { owner, repo }, or repo as "owner/name", a URL or a numeric id.';

/** @internal The repository's name, or its id. */
export function resolveRepository(owner: unknown, repo: unknown, hosts: Hosts): RepositoryName | number {
  if (owner !== undefined) return { owner: namePart("owner", owner), repo: namePart("repo", repo) };
  if (typeof repo === "number") {
    if (Number.isSafeInteger(repo) && repo > 0) return repo;
    throw new InvalidRepositoryError("repo", `"repo" is ${repo}, which is not a repository's id.`);
  }
  if (typeof repo !== "string" || repo === "") throw notAName("repo", repo);
  const parts = partsOf(repo.trim(), hosts);
  if (parts.length !== 2) {
    const problem = parts.length < 2 ? "names no owner" : "has too many parts";
    throw wrongForm("repo", `"repo" ${problem}.`);
  }
  // GitHub lets no name end in ".git", so that ending is always a clone URL's.
  return { owner: namePart("repo", parts[0]), repo: namePart("repo", parts[1]?.replace(/\.git$/, "")) };
}

function partsOf(text: string, hosts: Hosts): string[] {
  // npm's short form, which stands for GitHub.com.
  if (/^github:/i.test(text)) return partsOfUrl(`https://github.com/${text.slice(7)}`, hosts);
  const parts = text.replace(/(\/.+?)\/+$/, "$1").split("/");
  // No owner has a dot in its name, so the first of three parts is then a host.
  if (parts.length > 2 && /^[\w-]+(\.[\w-]+)+(:\d+)?$/.test(parts[0] as string)) {
    return partsOfUrl(`https://${text}`, hosts);
  }
  return text.includes(":") ? partsOfUrl(text, hosts) : parts;
}

function partsOfUrl(text: string, hosts: Hosts): string[] {
  // git@host:owner/name is short for an ssh URL.
  const short = /^([^:/]+):\/?([^@]*)$/.exec(text);
  const url = parseUrl(text.includes("://") || !short ? text : `ssh://${short[1]}/${short[2]}`);
  if (!url?.hostname) throw wrongForm("repo", '"repo" is not a valid URL.');
  if (url.href.startsWith(`${hosts.api}/repos/`)) return partsBelow(url, new URL(`${hosts.api}/repos/`));

  const web = new URL(`${hosts.web}/`);
  const bare = (host: string): string => host.toLowerCase().replace(/^(www|ssh)\./, "");
  const isWebUrl = /^https?:$/.test(url.protocol);
  if (bare(url.hostname) !== bare(web.hostname) || (isWebUrl && !url.pathname.startsWith(web.pathname))) {
    const found = oneLine(url.hostname, 80);
    throw new InvalidRepositoryError("repo", `"repo" is a URL on ${found} that is not under ${hosts.web}.`);
  }
  return partsBelow(url, isWebUrl ? web : undefined);
}

/** The first two segments, so that the URL of an issue or a file names its repository. */
function partsBelow(url: URL, root: URL | undefined): string[] {
  return url.pathname.slice(root?.pathname.length).split("/").filter(Boolean).slice(0, 2);
}

function wrongForm(parameter: string, problem: string): InvalidRepositoryError {
  return withAdvice(new InvalidRepositoryError(parameter, `${problem} ${FORMS}`), "repository-forms", FORMS);
}

function notAName(parameter: string, value: unknown): InvalidRepositoryError {
  const problem =
    value === undefined ? "is missing" : value === "" ? "is empty, or has an empty part" : `is ${kindOf(value)}`;
  return wrongForm(parameter, `"${parameter}" ${problem}.`);
}

function namePart(parameter: string, value: unknown): string {
  const text = Number.isSafeInteger(value) ? String(value) : typeof value === "string" ? value.trim() : value;
  if (typeof text !== "string" || text === "") throw notAName(parameter, text);
  if (text === "." || text === "..") throw new InvalidRepositoryError(parameter, `"${parameter}" cannot be "${text}".`);
  if (/\p{Cc}/u.test(text)) throw new InvalidRepositoryError(parameter, `"${parameter}" holds a control character.`);
  if (text.includes("/")) {
    throw wrongForm(parameter, `With "owner" given, "${parameter}" must be a bare name.`);
  }
  return text;
}
