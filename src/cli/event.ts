// The defaults that a workflow's event gives. The event file is read for these few fields alone, so it is not
// checked against its model, and a field of another type counts as absent.
import type { Hosts } from "../client/contracts/hosts.js";
import { eventPayload, isWorkflowRepository } from "./actions.js";

export interface EventDefaults {
  /** The issue or pull request that the event is about. */
  number?: number | undefined;
  /** Whether that is a pull request. */
  isPullRequest?: boolean;
  /** The commit that the event is about, where that need not be `GITHUB_SHA`. */
  head?: string | undefined;
  /** The branch that the event's pull request goes into. */
  base?: string | undefined;
}

/** Gives nothing outside Actions, and for another repository than the workflow's own. */
export function eventDefaults(repo: string, hosts: Hosts): EventDefaults {
  const { GITHUB_EVENT_NAME, GITHUB_REF = "" } = process.env;
  if (!isWorkflowRepository(repo, hosts)) return {};
  const payload = GITHUB_EVENT_NAME ? eventPayload() : undefined;
  const run = at(payload, "workflow_run") ?? at(payload, "check_run") ?? at(payload, "check_suite");
  const pull = at(payload, "pull_request") ?? pullRequestOf(run, payload);
  const pullNumber = asNumber(at(pull, "number")) ?? asNumber(Number(/^refs\/pull\/(\d+)\//.exec(GITHUB_REF)?.[1]));
  return {
    number: pullNumber ?? asNumber(at(payload, "issue", "number")),
    isPullRequest: Boolean(pullNumber ?? at(payload, "issue", "pull_request")),
    // A `status` event has its commit in `sha`.
    head: asText(at(run, "head_sha")) ?? asText(at(pull, "head", "sha")) ?? asText(at(payload, "sha")),
    base: asText(at(pull, "base", "ref")),
  };
}

/** A run's one pull request. GitHub also lists those that forks have opened from the branch, with their own numbers. */
function pullRequestOf(run: unknown, payload: unknown): unknown {
  const listed = [at(run, "pull_requests") ?? []].flat();
  const own = listed.filter((pull) => at(pull, "base", "repo", "id") === at(payload, "repository", "id"));
  return own.length === 1 ? own[0] : undefined;
}

function at(value: unknown, ...keys: string[]): unknown {
  return keys.reduce((holder, key) => Object(holder)[key], value);
}

function asText(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

function asNumber(value: unknown): number | undefined {
  return typeof value === "number" && value > 0 ? value : undefined;
}
