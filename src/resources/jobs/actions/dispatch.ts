import type { Connection } from "../../../client/connection.js";
import { invalid } from "../../../errors/arguments.js";
import { GitHubError, UnprocessableEntityError } from "../../../errors/index.js";
import type { WorkflowDispatchResponse, WorkflowRun } from "../../../models/generated/types/index.js";
import { hasFields } from "../../../support/values.js";
import { operations } from "../../generated/operations/actions.js";
import { Author } from "../author.js";
import { checkParams, ifFound, type Job } from "../job.js";
import { readOptionalName } from "../names.js";
import { readRepository } from "../narrow-operations.js";
import { poll, startWait } from "../poll.js";
import type { WaitOptions } from "../wait-options.js";
import { writeOnce } from "../write-once.js";
import type { ActionsDispatchParams } from "./types.js";

const MAX_WAIT = 120_000;
/** A run is listed some seconds after its dispatch. One that got no answer is given this many intervals to show. */
const INTERVALS_IN_DOUBT = 6;

export async function dispatch(
  connection: Connection,
  params: ActionsDispatchParams,
  options: WaitOptions | undefined,
): Promise<WorkflowRun> {
  checkParams("actions.dispatch", params, ["workflow_id", "ref", "inputs", "marker"]);
  const { workflow_id, inputs } = params;
  if (inputs !== undefined && !hasFields(inputs)) throw invalid("inputs", "an object", inputs);
  const given = readOptionalName("ref", params.ref)?.replace(/^(?=(heads|tags)\/)/, "refs/");
  const marker = readOptionalName("marker", params.marker);
  const wait = startWait(connection, params, options);
  const { job } = wait;
  if (options?.maxWait === undefined) wait.maxWait = MAX_WAIT;
  const { createWorkflowDispatch, getWorkflowRun, listWorkflowRuns } = operations();
  job.check(createWorkflowDispatch, { workflow_id, inputs });
  const ref = given ?? (await readRepository(job)).default_branch;

  const recent = async (job: Job): Promise<WorkflowRun[]> =>
    (await job.firstPage<WorkflowRun>(listWorkflowRuns, { workflow_id, event: "workflow_dispatch" })).items;
  const withMarker = (runs: WorkflowRun[], separators = ""): WorkflowRun | undefined =>
    marker === undefined
      ? undefined
      : runs.find(({ display_title }) => hasWord(display_title ?? "", marker, separators));
  // A run that has only just appeared is very likely this one, so there `deploy/ID` shows the marker too.
  const marked = (runs: WorkflowRun[]): WorkflowRun | undefined => withMarker(runs) ?? withMarker(runs, ":/@#|");
  const before = await recent(job);
  const earlier = withMarker(before);
  if (earlier) return earlier;
  const similar = marked(before);
  if (similar) job.warn(`run ${similar.id} has the marker only as part of a longer word, so another run is started`);

  const author = new Author(job);
  /** The runs that this dispatch may have started. */
  const candidates = async (job: Job): Promise<WorkflowRun[]> => {
    const runs = (await recent(job)).filter(({ id }) => before.every((old) => old.id < id));
    if (marked(runs)) return runs;
    const alike = [];
    for (const run of runs) {
      const isOnRef = run.head_branch === ref.replace(/^refs\/(heads|tags)\//, "");
      if (isOnRef && (await author.is(run.actor))) alike.push(run);
    }
    return alike;
  };

  const post = (return_run_details?: true): Promise<WorkflowDispatchResponse | undefined> =>
    job.main(createWorkflowDispatch, { workflow_id, ref, inputs, return_run_details });
  const send = async (): Promise<{ id: number | undefined }> => {
    const reply = await post(true).catch((error) => {
      // A server that does not know the parameter may refuse it.
      if (error instanceof UnprocessableEntityError && error.message.includes("return_run_details")) return post();
      throw error;
    });
    return { id: reply?.workflow_run_id };
  };
  const find = (): Promise<WorkflowRun | undefined> =>
    poll({ ...wait, maxWait: INTERVALS_IN_DOUBT * wait.interval }, async (job, isLast) => {
      const runs = await candidates(job);
      const result = marked(runs);
      // Without its marker, a new run may be this one or another's. So it is neither taken nor started again.
      if (!result && runs.length > 0 && (isLast || !marker)) throw ambiguous(runs);
      return result || isLast ? { result } : { awaited: "its run" };
    });
  const { id } = await writeOnce(job, { send, find });

  let seen: number | undefined;
  return poll<WorkflowRun>(wait, async (job) => {
    if (id !== undefined) {
      const result = await ifFound(job.call<WorkflowRun>(getWorkflowRun, { run_id: id }));
      return result ? { result } : { awaited: `workflow run ${id}` };
    }
    const runs = await candidates(job);
    if (!marker && runs.length > 1) throw ambiguous(runs);
    // The run of another dispatch may be listed first, so a run without a marker must stay the only one for an interval.
    const result = marker ? marked(runs) : runs.find((run) => run.id === seen);
    seen = runs[0]?.id;
    return result ? { result } : { awaited: marker ? "a run whose run-name shows the marker" : "its run" };
  }).catch((error) => {
    if (error instanceof GitHubError && error !== job.signal?.reason) {
      error.message += ` The workflow has been started${id === undefined ? "" : `, as run ${id}`}.`;
    }
    throw error;
  });
}

/**
 * Whether `title` has `word`, and not just a longer one. Signs between letters or digits are part of a word, so `v1.2`
 * is not in `v1.20`, `v1.2+build5` or `app@v1.2`. Spaces, brackets, quotes, `,;=` and `separators` part words,
 * and so does the sign after a label, as in `deploy:v1.2` or `build#7`.
 */
function hasWord(title: string, word: string, separators: string): boolean {
  const letters = String.raw`\p{L}\p{M}\p{N}_`;
  const signsBut = (others: string): string => String.raw`[^${letters}\s()[\]{}"',;=${separators}${others}]*`;
  const [before, after] = [signsBut(":#|"), signsBut("")];
  const literal = word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`(?<![${letters}]${before})${literal}(?!${after}[${letters}])`, "u").test(title);
}

function ambiguous(runs: WorkflowRun[]): GitHubError {
  const ids = runs.map(({ id }) => id).join(", ");
  return new GitHubError(
    `This server does not say which of the runs ${ids} is this one. Pass "marker" to tell them apart.`,
  );
}
