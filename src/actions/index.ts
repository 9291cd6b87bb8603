export { ArtifactError } from "./artifacts/error.js";
export { type ExtractedArtifact, extractArtifact } from "./artifacts/extract.js";
export type { ExtractArtifactParams, Extraction as ExtractArtifactTarget } from "./artifacts/params.js";
export { type ActionsContext, readContext } from "./context.js";
export type { OrganizationSecret, RepositorySecret, SetSecretParams } from "./secrets/params.js";
export { sealSecret } from "./secrets/seal.js";
export { setSecret } from "./secrets/set.js";
export type { StepOptions } from "./step-options.js";
