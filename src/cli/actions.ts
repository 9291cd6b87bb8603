// What a GitHub Actions job's environment says about its run.
import { readEventFile } from "../actions/event-file.js";
import { GITHUB_API, resolveHosts } from "../client/config/hosts.js";
import type { Hosts } from "../client/contracts/hosts.js";
import { parseUrl } from "../support/url.js";

export function inActions(): boolean {
  return process.env.GITHUB_ACTIONS === "true";
}

/** Whether the workflow runs on the GitHub that `hosts` describes. */
export function runsOn(hosts: Hosts): boolean {
  const { GITHUB_API_URL, GITHUB_SERVER_URL } = process.env;
  const isSameApi = resolveHosts({ baseUrl: GITHUB_API_URL?.trim() || GITHUB_API }).api === hosts.api;
  // A gateway or a test server has no web host to compare.
  if (!GITHUB_SERVER_URL || hosts.web === hosts.api) return isSameApi;
  return parseUrl(GITHUB_SERVER_URL)?.host === new URL(hosts.web).host;
}

/** Whether `repo` is the repository that the workflow runs in. Only then do its event and variables say anything of it. */
export function isWorkflowRepository(repo: string, hosts: Hosts): boolean {
  return repo.toLowerCase() === process.env.GITHUB_REPOSITORY?.toLowerCase() && runsOn(hosts);
}

/** The commit that the workflow runs for, if `repo` is the workflow's own repository. */
export function workflowCommit(repo: string, hosts: Hosts): string | undefined {
  const { GITHUB_REF, GITHUB_SHA } = process.env;
  if (!isWorkflowRepository(repo, hosts)) return undefined;
  // There GITHUB_SHA is a trial merge that no branch holds, and the pull request would not show its deployment.
  return GITHUB_REF?.startsWith("refs/pull/") ? pullRequestHead() : GITHUB_SHA || undefined;
}

/** The branch that the workflow runs on, and its commit at the start. A tag's or a pull request's run has none. */
export function workflowBranch(repo: string, hosts: Hosts): { name: string; sha: string | undefined } | undefined {
  const name = /^refs\/heads\/(.+)$/.exec(process.env.GITHUB_REF ?? "")?.[1];
  return name && isWorkflowRepository(repo, hosts) ? { name, sha: process.env.GITHUB_SHA } : undefined;
}

/** The page of this attempt's logs. */
export function workflowRunUrl(): string | undefined {
  const { GITHUB_SERVER_URL, GITHUB_REPOSITORY, GITHUB_RUN_ID, GITHUB_RUN_ATTEMPT } = process.env;
  if (!GITHUB_SERVER_URL || !GITHUB_REPOSITORY || !GITHUB_RUN_ID) return undefined;
  const attempt = Number(GITHUB_RUN_ATTEMPT) > 1 ? `/attempts/${GITHUB_RUN_ATTEMPT}` : "";
  return `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}/actions/runs/${GITHUB_RUN_ID}${attempt}`;
}

/** The event's payload, if the runner has left one. */
export function eventPayload(): Record<string, unknown> | undefined {
  const path = process.env.GITHUB_EVENT_PATH?.trim();
  return path ? readEventFile(path) : undefined;
}

function pullRequestHead(): string | undefined {
  return (eventPayload()?.pull_request as { head?: { sha?: string } } | undefined)?.head?.sha;
}
