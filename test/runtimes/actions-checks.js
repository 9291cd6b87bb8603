// The checks of hubwright/actions. actions-routes.ts is their other side.
import { extractArtifact, setSecret } from "hubwright/actions";

const repo = "acme/widget";

export const actionsChecks = {
  /** The server accepts only a box that libsodium opens to this value. */
  secret: (github) => setSecret(github, { repo, name: "TOKEN", value: "Größe ✓" }),

  async artifact(github, { folder }) {
    const extract = (artifact_id) => extractArtifact(github, { repo, artifact_id, to: folder });
    const refusals = [await extract(2).catch(({ code }) => code), await extract(3).catch(({ code }) => code)];
    await extract(1);
    const { files } = await extract(1);
    const fs = globalThis.process.getBuiltinModule("node:fs");
    const isExecutable = (fs.statSync(`${folder}/bin/run`).mode & 0o100) > 0;
    return [refusals, files, fs.readFileSync(`${folder}/bin/run`, "utf8").length, isExecutable, fs.readdirSync(folder)];
  },
};
