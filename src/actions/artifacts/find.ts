import type { Artifact } from "../../index.js";
import { boundedPages } from "../../resources/jobs/job.js";
import { readName } from "../../resources/jobs/names.js";
import type { Client } from "../../sdk.js";
import type { StepOptions } from "../step-options.js";
import { ArtifactError, quote } from "./error.js";
import type { ExtractArtifactParams } from "./params.js";

export async function findArtifact(
  github: Client,
  { owner, repo, artifact_id, run_id, name: given }: ExtractArtifactParams,
  options: StepOptions | undefined,
): Promise<Artifact> {
  if (artifact_id !== undefined) return github.actions.getArtifact({ owner, repo, artifact_id }, options);

  const name = readName("name", given);
  let newest: Artifact | undefined;
  const list = github.actions.listWorkflowRunArtifacts({ owner, repo, run_id, name, per_page: 100 }, options);
  for await (const { items } of boundedPages(list)) {
    for (const artifact of items) {
      // A server that does not know the `name` filter lists every artifact.
      if (artifact.name === name && (!newest || isNewer(artifact, newest))) newest = artifact;
    }
  }
  if (!newest) throw new ArtifactError("not_found", `Run ${run_id} has no artifact named ${quote(name)}.`);
  return newest;
}

/** Each attempt of a run can leave an artifact of the same name. GitHub does not promise that ids rise. */
function isNewer(one: Artifact, other: Artifact): boolean {
  return (Date.parse(one.created_at ?? "") - Date.parse(other.created_at ?? "") || one.id - other.id) > 0;
}
