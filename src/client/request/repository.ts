import { InvalidRepositoryError } from "../../errors/index.js";
import { oneLine } from "../../errors/text.js";
import { type Hosts, parseUrl } from "../hosts.js";

/** A repository: `"owner/name"`, a web or git URL on the client's host, or a numeric id. */
export type RepoRef = string | number;

/** How every method names a repository: `{ owner, repo }`, or `repo` alone. */
export interface RepoParams {
  /** Needed only when `repo` is a bare name. */
  owner?: string | undefined;
  /** The name, `"owner/name"`, a web or git URL on the client's host, or a numeric id. */
  repo: RepoRef;
}

export type RepositoryName = { owner: string; repo: string };

const FORMS = 'Give { owner, repo }, or repo as "owner/name", a URL or a numeric id.';

/** The repository's name, or its id. */
export function resolveRepository(owner: unknown, repo: unknown, hosts: Hosts): RepositoryName | number {
  if (owner !== undefined) return { owner: namePart("owner", owner), repo: namePart("repo", repo) };
  if (typeof repo === "number") {
    if (Number.isSafeInteger(repo) && repo > 0) return repo;
    throw new InvalidRepositoryError("repo", `"repo" is ${repo}, which is not a repository's id.`);
  }
  if (typeof repo !== "string" || repo === "") throw new InvalidRepositoryError("repo", `"repo" is missing. ${FORMS}`);
  const parts = repo.includes(":") ? partsOfUrl(repo.trim(), hosts) : repo.trim().split("/");
  if (parts.length !== 2) {
    const problem = parts.length < 2 ? "names no owner" : "has too many parts";
    throw new InvalidRepositoryError("repo", `"repo" ${problem}. ${FORMS}`);
  }
  // GitHub lets no name end in ".git", so that ending is always a clone URL's.
  return { owner: namePart("repo", parts[0]), repo: namePart("repo", parts[1]?.replace(/\.git$/, "")) };
}

function partsOfUrl(text: string, hosts: Hosts): string[] {
  // git@host:owner/name is short for an ssh URL.
  const url = parseUrl(text.includes("://") ? text : `ssh://${text.replace(/:\/?/, "/")}`);
  if (url === undefined) throw new InvalidRepositoryError("repo", `"repo" is not a valid URL. ${FORMS}`);
  const web = new URL(hosts.web);
  const apiPrefix = `${hosts.api}/repos/`;
  const isApiUrl = url.href.startsWith(apiPrefix);
  if (!isApiUrl && url.hostname.toLowerCase().replace(/^(www|ssh)\./, "") !== web.hostname.replace(/^www\./, "")) {
    const found = oneLine(url.hostname, 80);
    throw new InvalidRepositoryError("repo", `"repo" is on ${found}, but this client is for ${web.hostname}.`);
  }
  const root = isApiUrl ? new URL(apiPrefix).pathname : web.pathname;
  const path = url.pathname.startsWith(root) ? url.pathname.slice(root.length) : url.pathname;
  return path.split("/").filter(Boolean).slice(0, 2);
}

function namePart(parameter: string, value: unknown): string {
  const text = typeof value === "number" ? String(value) : value;
  if (typeof text !== "string" || text === "") {
    throw new InvalidRepositoryError(parameter, `"${parameter}" is missing or has an empty part. ${FORMS}`);
  }
  if (text === "." || text === "..") throw new InvalidRepositoryError(parameter, `"${parameter}" cannot be "${text}".`);
  if (text.includes("/")) {
    throw new InvalidRepositoryError(parameter, `With "owner" given, "${parameter}" must be a bare name. ${FORMS}`);
  }
  return text;
}
