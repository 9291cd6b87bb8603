import type * as Schema from "@octokit/graphql-schema";
import { type WorkflowRecord, type WorkflowRunRecord, workflowRunsOf } from "../../areas/actions/state.js";
import { byTime } from "../connections.js";
import { addressFields, idFields, madeFields, member, type Table, takes } from "../fields.js";

export const workflowTypes = {
  WorkflowRun: {
    ...madeFields<WorkflowRunRecord>("WFR"),
    ...addressFields<WorkflowRunRecord>(({ id }, { place }) => `${place.web}/actions/runs/${id}`),
    event: ({ event }) => event,
    displayTitle: ({ display_title }) => display_title,
    runNumber: ({ run_number }) => run_number,
    runAttempt: ({ attempts }) => attempts[0].number,
    checkSuite: ({ suite }) => suite,
    workflow: ({ workflow }) => workflow,
  } satisfies Table<WorkflowRunRecord>,

  Workflow: {
    ...idFields<WorkflowRecord>("W", ({ id }) => id),
    ...addressFields<WorkflowRecord>(
      ({ path }, { place }) => `${place.web}/actions/workflows/${path.replace(/.*\//, "")}`,
    ),
    name: ({ name }) => name,
    state: ({ state }) => member(state),
    createdAt: ({ created_at }) => created_at,
    updatedAt: ({ updated_at }) => updated_at,
    runs: takes(["orderBy"], (workflow, { repo }, { orderBy }: Schema.WorkflowRunsArgs) =>
      byTime(
        workflowRunsOf(repo).filter((run) => run.workflow === workflow),
        orderBy,
      ),
    ),
  } satisfies Table<WorkflowRecord>,
};
