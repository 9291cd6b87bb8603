import { ArgumentError } from "../errors/index.js";
import type { NamedEvent } from "../webhooks/event-types.js";
import { type ParseEventOptions, parseEvent } from "../webhooks/index.js";
import { readEventFile } from "./event-file.js";

/** What a workflow run is about. A variable that the runner did not set gives `""`, or 0. */
export interface ActionsContext {
  /** `"owner/name"`, which every method takes as its `repo`. */
  repo: string;
  /** The commit that the run is for. For `pull_request`, that is the test merge, and not the branch's head. */
  sha: string;
  /** Such as `refs/heads/main`. */
  ref: string;
  /** The number of the event's issue or pull request, if it has one. */
  number: number | undefined;
  /** Who started the run. */
  actor: string;
  /** It narrows by `name`, and its payload by `action`. */
  event: NamedEvent;
  /** The run's page. */
  runUrl: string;
  runId: number;
  runNumber: number;
  runAttempt: number;
  /** The workflow's name. */
  workflow: string;
  /** The job's id in the workflow file. */
  job: string;
  /** The step's id, or a name that the runner made for it. */
  action: string;
  /** Such as `https://github.com`. */
  serverUrl: string;
}

const NEEDED = ["GITHUB_EVENT_NAME", "GITHUB_EVENT_PATH", "GITHUB_REPOSITORY"];

/**
 * Reads the runner's variables and its event file, and checks the payload as `parseEvent` does.
 *
 * ```ts
 * const { repo, number, event } = await readContext();
 * if (event.name === "pull_request") console.log(repo, number, event.payload.pull_request.head.sha);
 * ```
 *
 * @throws ArgumentError outside GitHub Actions.
 */
export async function readContext(options?: ParseEventOptions): Promise<ActionsContext> {
  const variable = (name: string): string => globalThis.process?.env?.[name]?.trim() ?? "";
  const count = (name: string): number => Number(variable(name)) || 0;
  const missing = NEEDED.filter((name) => variable(name) === "");
  if (missing[0] !== undefined) {
    const cause =
      variable("GITHUB_ACTIONS") === "true" ? "did not get the runner's variables" : "is not running in GitHub Actions";
    throw new ArgumentError(missing[0], `This program ${cause}: readContext() needs ${missing.join(", ")}.`);
  }

  const name = variable("GITHUB_EVENT_NAME");
  const payload = parseEvent(name, readEventFile(variable("GITHUB_EVENT_PATH")), options);
  const subject = (payload.issue ?? payload.pull_request) as { number?: number } | undefined;
  const [repo, runId] = [variable("GITHUB_REPOSITORY"), count("GITHUB_RUN_ID")];
  const serverUrl = variable("GITHUB_SERVER_URL").replace(/\/+$/, "") || "https://github.com";
  return {
    repo,
    sha: variable("GITHUB_SHA"),
    ref: variable("GITHUB_REF"),
    number: subject?.number,
    actor: variable("GITHUB_ACTOR"),
    event: { name, payload } as unknown as NamedEvent,
    runUrl: runId === 0 ? "" : `${serverUrl}/${repo}/actions/runs/${runId}`,
    runId,
    runNumber: count("GITHUB_RUN_NUMBER"),
    runAttempt: count("GITHUB_RUN_ATTEMPT"),
    workflow: variable("GITHUB_WORKFLOW"),
    job: variable("GITHUB_JOB"),
    action: variable("GITHUB_ACTION"),
    serverUrl,
  };
}
