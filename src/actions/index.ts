export { ArtifactError } from "./artifacts/error.js";
export { type ExtractedArtifact, extractArtifact } from "./artifacts/extract.js";
export type { ExtractArtifactParams } from "./artifacts/params.js";
export { type ActionsContext, readContext } from "./context.js";
export type { SetSecretParams } from "./secrets/params.js";
export { sealSecret } from "./secrets/seal.js";
export { setSecret } from "./secrets/set.js";
