// The resources, and the types that their hand-written methods add.
export * from "./generated/index.js";
export type { ReleasesUploadAssetParams } from "./releases.js";
