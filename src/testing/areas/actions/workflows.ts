import type {
  ActionsCreateWorkflowDispatchParams,
  ActionsGetWorkflowParams,
  ReposCreateDispatchEventParams,
} from "../../../index.js";
import { type Context, type Route, type Routes, route, type Sent } from "../../server/context.js";
import { isVersion2026 } from "../../server/encode.js";
import { pagedIn } from "../../server/paging.js";
import { invalidRequest, NO_CONTENT, ok, Refusal } from "../../server/reply.js";
import { emit } from "../events.js";
import { handToRunner, startRun } from "./changes.js";
import type { WorkflowRecord, WorkflowRunRecord } from "./state.js";
import { workflowRunView, workflowView } from "./views.js";
import { currentWorkflows, mappingOf, workflowAt, workflowFileAt } from "./workflow-files.js";

const MOST_INPUTS = 25;
const MOST_PAYLOAD_FIELDS = 10;

function setState(state: WorkflowRecord["state"]): Route {
  return route<ActionsGetWorkflowParams>([], (context, { workflow_id }) => {
    const workflow = workflowAt(context, workflow_id);
    if (state !== "active" && workflow.state !== "active") {
      throw new Refusal(403, "Unable to disable a workflow that is not active.");
    }
    Object.assign(workflow, { state, updated_at: context.now });
    return NO_CONTENT;
  });
}

/** The inputs as the run sees them: as text, and with their defaults. */
function checkedInputs(declared: Record<string, unknown>, given: Record<string, unknown>): Record<string, string> {
  const unexpected = Object.keys(given).filter((name) => !Object.hasOwn(declared, name));
  if (unexpected.length > 0) throw new Refusal(422, `Unexpected inputs provided: ${JSON.stringify(unexpected)}`);
  const entries = Object.entries(declared).flatMap(([name, settings]) => {
    const { required, type, options, default: usual } = mappingOf(settings);
    const value = given[name] ?? usual ?? "";
    if (typeof value === "object") throw new Refusal(422, `Invalid value for input '${name}'`);
    if (value === "" && required) throw new Refusal(422, `Required input '${name}' not provided`);
    if (value === "") return [];
    const allowed = type === "boolean" ? [true, false] : type === "choice" ? [options].flat() : [value];
    if (!allowed.map(String).includes(String(value))) {
      throw new Refusal(422, `Provided value '${value}' for input '${name}' not in the list of allowed values`);
    }
    return [[name, String(value)]];
  });
  return Object.fromEntries(entries);
}

function dispatch(context: Context, params: Sent<ActionsCreateWorkflowDispatchParams>): WorkflowRunRecord {
  const { repo } = context;
  const workflow = workflowAt(context, params.workflow_id);
  const given = params.inputs ?? {};
  if (Object.keys(given).length > MOST_INPUTS)
    throw invalidRequest(`No more than ${MOST_INPUTS} properties are allowed.`);
  if (workflow.state === "disabled_manually")
    throw new Refusal(422, "Cannot trigger a 'workflow_dispatch' on a disabled workflow");
  const names = [`heads/${params.ref}`, `tags/${params.ref}`, params.ref.replace(/^refs\//, "")];
  const name = names.find((one) => repo.git.commitAt(one));
  if (!name) throw new Refusal(422, `No ref found for: ${params.ref}`);
  const file = workflowFileAt(repo.git.commitAt(name), workflow.path);
  const anyInputs = { inputs: Object.fromEntries(Object.keys(given).map((input) => [input, {}])) };
  const trigger = file ? file.triggers.get("workflow_dispatch") : workflow.seed && anyInputs;
  if (!trigger) throw new Refusal(422, "Workflow does not have 'workflow_dispatch' trigger");
  const inputs = checkedInputs(mappingOf(trigger.inputs), given);
  const payload = { inputs, ref: `refs/${name}`, workflow: workflow.path };
  emit(context, "workflow_dispatch", undefined, () => payload);
  const record = startRun(context, workflow, { event: "workflow_dispatch", ref: payload.ref, inputs, payload });
  handToRunner(context, record);
  return record;
}

export const workflows: Routes = {
  "actions.listRepoWorkflows": route([], (context) => {
    const listed = currentWorkflows(context).filter(({ state }) => state !== "deleted");
    return pagedIn("workflows", context, listed, (workflow) => workflowView(context, workflow));
  }),

  "actions.getWorkflow": route<ActionsGetWorkflowParams>([], (context, { workflow_id }) =>
    ok(workflowView(context, workflowAt(context, workflow_id))),
  ),

  "actions.enableWorkflow": setState("active"),
  "actions.disableWorkflow": setState("disabled_manually"),

  "actions.createWorkflowDispatch": route<ActionsCreateWorkflowDispatchParams>(
    ["ref", "inputs", "return_run_details"],
    (context, params) => {
      const { id, url, html_url } = workflowRunView(context, dispatch(context, params));
      const isDetailed = params.return_run_details || isVersion2026(context);
      return isDetailed ? ok({ workflow_run_id: id, run_url: url, html_url }) : NO_CONTENT;
    },
  ),

  "repos.createDispatchEvent": route<ReposCreateDispatchEventParams>(
    ["event_type", "client_payload"],
    (context, { event_type, client_payload = null }) => {
      if (event_type === "" || event_type.length > 100)
        throw invalidRequest('"event_type" must have 1 to 100 characters.');
      if (Object.keys(client_payload ?? {}).length > MOST_PAYLOAD_FIELDS) {
        throw invalidRequest(`No more than ${MOST_PAYLOAD_FIELDS} properties are allowed.`);
      }
      const payload = { action: event_type, branch: context.repo.settings.default_branch, client_payload };
      emit(context, "repository_dispatch", event_type, () => payload);
      for (const workflow of currentWorkflows(context).filter(({ state }) => state === "active")) {
        const trigger = workflowFileAt(context.repo.branch(), workflow.path)?.triggers.get("repository_dispatch");
        if (!trigger || ![trigger.types ?? event_type].flat().includes(event_type)) continue;
        const fields = { event: "repository_dispatch", ref: `heads/${payload.branch}`, title: event_type, payload };
        handToRunner(context, startRun(context, workflow, fields));
      }
      return NO_CONTENT;
    },
  ),
};
