import { Option } from "commander";
import type { Hosts } from "../client/contracts/hosts.js";
import { type RepositoryName, resolveRepository } from "../client/request/repository.js";
import { runsOn } from "./actions.js";
import { messageOf, usageError } from "./exit.js";
import { nonEmpty } from "./input.js";

export function repoOption(): Option {
  return new Option("-R, --repo <owner/name>", "the repository (default: GH_REPO, then GITHUB_REPOSITORY)").argParser(
    nonEmpty,
  );
}

/** The repository that `--repo` or the environment names, as `owner/name`. */
export function findRepository(flag: string | undefined, hosts: Hosts): string | undefined {
  const { GH_REPO, GITHUB_REPOSITORY } = process.env;
  if (flag !== undefined) return parse("--repo", flag, hosts);
  if (GH_REPO) return parse("GH_REPO", GH_REPO, hosts);
  if (!GITHUB_REPOSITORY) return undefined;
  // On another host, the same name is someone else's repository.
  if (!runsOn(hosts)) throw usageError(`GITHUB_REPOSITORY belongs to another host than ${hosts.api}. Give --repo.`);
  return parse("GITHUB_REPOSITORY", GITHUB_REPOSITORY, hosts);
}

export function requireRepository(flag: string | undefined, hosts: Hosts): string {
  const repo = findRepository(flag, hosts);
  if (repo === undefined) throw usageError("No repository is named. Give --repo OWNER/NAME, or set GH_REPO.");
  return repo;
}

function parse(source: string, text: string, hosts: Hosts): string {
  // gh's HOST/OWNER/NAME. As a URL, it has its host checked.
  const given = /^[^/@]+\/[^/]+\/[^/]+$/.test(text) ? `https://${text}` : text;
  try {
    const { owner, repo } = resolveRepository(undefined, given, hosts) as RepositoryName;
    return `${owner}/${repo}`;
  } catch (error) {
    throw usageError(messageOf(error).replace('"repo"', source));
  }
}
