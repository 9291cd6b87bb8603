import type {
  ActionsDeleteWorkflowRunLogsParams,
  ActionsDownloadJobLogsForWorkflowRunParams,
  ActionsDownloadWorkflowRunAttemptLogsParams,
  ActionsDownloadWorkflowRunLogsParams,
} from "../../../index.js";
import { utf8 } from "../../../support/bytes.js";
import { zipOf } from "../../server/archive.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { found, NO_CONTENT, type Reply } from "../../server/reply.js";
import { redirectToStorage } from "../../server/storage.js";
import { type AttemptRecord, attemptAt, type JobRecord, jobAt, workflowRunAt } from "./state.js";

function logOf({ check, steps, log }: JobRecord): Uint8Array {
  const time = String(check.started_at).replace("Z", ".0000000Z");
  return utf8(log ?? steps.map((name) => `${time} ##[group]${name}\n${time} ##[endgroup]\n`).join(""));
}

function downloadLogs(context: Context, { id, status, hasLogs, jobs }: AttemptRecord): Reply {
  found(status === "completed" && hasLogs);
  const entries = jobs.map((job, index) => ({
    path: `${index}_${job.check.name.replace(/[/:]/g, "_")}.txt`,
    bytes: logOf(job),
  }));
  return redirectToStorage(context, { name: `logs_${id}.zip`, type: "application/zip", bytes: zipOf(entries) });
}

export const workflowLogs: Routes = {
  "actions.downloadWorkflowRunLogs": route<ActionsDownloadWorkflowRunLogsParams>([], (context, { run_id }) =>
    downloadLogs(context, workflowRunAt(context, run_id).attempts[0]),
  ),

  "actions.downloadWorkflowRunAttemptLogs": route<ActionsDownloadWorkflowRunAttemptLogsParams>([], (context, params) =>
    downloadLogs(context, attemptAt(workflowRunAt(context, params.run_id), params.attempt_number)),
  ),

  "actions.downloadJobLogsForWorkflowRun": route<ActionsDownloadJobLogsForWorkflowRunParams>(
    [],
    (context, { job_id }) => {
      const [, { hasLogs }, job] = jobAt(context, job_id);
      found(hasLogs && job.check.status !== "queued");
      return redirectToStorage(context, { name: "job-logs.txt", type: "text/plain", bytes: logOf(job) });
    },
  ),

  "actions.deleteWorkflowRunLogs": route<ActionsDeleteWorkflowRunLogsParams>([], (context, { run_id }) => {
    for (const attempt of workflowRunAt(context, run_id).attempts) attempt.hasLogs = false;
    return NO_CONTENT;
  }),
};
