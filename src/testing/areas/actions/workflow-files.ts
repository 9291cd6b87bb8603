// Reads the files in `.github/workflows`, as far as is needed to list workflows and to start their runs.

import { parse } from "yaml";
import { isRecord } from "../../../support/values.js";
import type { GitCommit } from "../../git/objects.js";
import { bytesOf, entryAt, subtree } from "../../git/trees.js";
import type { Context } from "../../server/context.js";
import { found } from "../../server/reply.js";
import { slot } from "../../state/slot.js";
import { type JobPlan, knownWorkflowsOf, type WorkflowRecord } from "./state.js";

type Mapping = Record<string, unknown>;

export interface WorkflowFile {
  name: string | undefined;
  runName: string | undefined;
  /** The settings of each event under `on`. */
  triggers: Map<string, Mapping>;
  jobs: JobPlan[];
}

export const WORKFLOWS_FOLDER = ".github/workflows";

export const mappingOf = (value: unknown): Mapping => (isRecord(value) ? value : {});
const textOf = (value: unknown): string | undefined => (value && typeof value !== "object" ? String(value) : undefined);

const parsedFileOf = slot<Uint8Array, WorkflowFile>((bytes) => {
  const { name, "run-name": runName, on: events, jobs } = documentOf(bytes);
  const triggers = isRecord(events) ? Object.entries(events) : [events ?? []].flat().map((event) => [event, {}]);
  return {
    name: textOf(name),
    runName: textOf(runName),
    triggers: new Map(triggers.map(([event, settings]) => [String(event), mappingOf(settings)])),
    jobs: Object.entries(mappingOf(jobs)).map(([key, value]) => {
      const job = mappingOf(value);
      const environment = isRecord(job.environment) ? job.environment : { name: job.environment };
      return {
        key,
        name: textOf(job.name) ?? key,
        needs: [job.needs ?? []].flat().map(String),
        environment: textOf(environment.name),
        makesDeployment: environment.deployment !== false,
        labels: [job["runs-on"]].flat().flatMap((label) => textOf(label) ?? []),
        steps: [job.steps ?? []].flat().map((step) => stepName(mappingOf(step))),
      };
    }),
  };
});

/** GitHub lists a file that is not valid too. It has no triggers. */
function documentOf(bytes: Uint8Array): Mapping {
  try {
    return mappingOf(parse(new TextDecoder().decode(bytes), { logLevel: "error" }));
  } catch {
    return {};
  }
}

function stepName(step: Mapping): string {
  return textOf(step.name) ?? `Run ${String(step.uses ?? step.run).split("\n")[0]}`;
}

export function workflowFileAt(commit: GitCommit | undefined, path: string): WorkflowFile | undefined {
  const bytes = bytesOf(entryAt(commit?.tree, path));
  return bytes && parsedFileOf(bytes);
}

/** Fills in each expression that is a plain path, such as `inputs.version`. Any other stays as it is written. */
export function interpolate(text: string, contexts: Mapping): string {
  return text.replace(/\$\{\{\s*((?:inputs|github)\.[\w.-]+)\s*\}\}/g, (_, path: string) =>
    String(path.split(".").reduce<unknown>((value, name) => mappingOf(value)[name], contexts) ?? ""),
  );
}

export function addWorkflowRecord({ repo, world, now }: Context, path: string): WorkflowRecord {
  const known = knownWorkflowsOf(repo).find((workflow) => workflow.path === path);
  if (known) return known;
  const times = { created_at: now, updated_at: now };
  const workflow: WorkflowRecord = {
    id: world.nextId(),
    path,
    name: path,
    state: "active",
    ...times,
    seed: undefined,
    runCount: 0,
  };
  knownWorkflowsOf(repo).push(workflow);
  return workflow;
}

/** Every workflow, brought up to date with the default branch. One whose file is gone is `deleted`. */
export function currentWorkflows(context: Context): WorkflowRecord[] {
  const head = context.repo.branch();
  for (const [name, entry] of subtree(entryAt(head?.tree, WORKFLOWS_FOLDER))?.entries ?? []) {
    if (/\.ya?ml$/.test(name) && bytesOf(entry)) addWorkflowRecord(context, `${WORKFLOWS_FOLDER}/${name}`);
  }
  for (const workflow of knownWorkflowsOf(context.repo)) {
    const file = workflowFileAt(head, workflow.path);
    workflow.name = workflow.seed?.name ?? file?.name ?? workflow.name;
    if (!file && !workflow.seed) workflow.state = "deleted";
    else if (workflow.state === "deleted") workflow.state = "active";
  }
  return knownWorkflowsOf(context.repo);
}

/** By its id, its file's name or its path. */
export function workflowAt(context: Context, key: number | string): WorkflowRecord {
  const isNamed = ({ id, path }: WorkflowRecord): boolean =>
    String(id) === String(key) || path === key || path === `${WORKFLOWS_FOLDER}/${key}`;
  return found(currentWorkflows(context).find(isNamed));
}
