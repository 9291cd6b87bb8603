import { type Context, type Routes, route } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { found, Refusal, Unsupported } from "../../server/reply.js";
import { redirectToStorage } from "../../server/storage.js";
import { Stored } from "../../server/stored.js";
import { type ArtifactRecord, artifactsOf, newestFirst, workflowRunAt } from "./state.js";
import { artifactView } from "./views.js";

const stored = new Stored<ArtifactRecord>({
  resource: "Artifact",
  items: ({ repo }) => artifactsOf(repo),
  key: ["artifact_id", "id"],
  fields: [],
  make() {
    throw new Unsupported("uploading an artifact");
  },
  view: artifactView,
});

function select(all: ArtifactRecord[], { name, run_id, direction }: Params, context: Context): ArtifactRecord[] {
  const record = run_id === undefined ? undefined : workflowRunAt(context, Number(run_id));
  const matching = newestFirst(all.filter((one) => (!name || one.name === name) && (!record || one.run === record)));
  return direction === "asc" ? matching.reverse() : matching;
}

export const artifacts: Routes = {
  "actions.listArtifactsForRepo": stored.list({ envelope: "artifacts", knows: ["name"], select }),
  "actions.listWorkflowRunArtifacts": stored.list({ envelope: "artifacts", knows: ["name", "direction"], select }),
  "actions.getArtifact": stored.get(),
  "actions.deleteArtifact": stored.delete(),

  "actions.downloadArtifact": route<Params>([], (context, params) => {
    if (context.caller === undefined) throw new Refusal(401, "Requires authentication");
    const { name, zip, expires_at } = found(params.archive_format === "zip" && stored.find(context, params));
    if (expires_at <= context.now) throw new Refusal(410, "Artifact has expired");
    return redirectToStorage(context, { name: `${name}.zip`, type: "application/zip", bytes: zip });
  }),
};
