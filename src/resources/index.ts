// The resources, and the types that their hand-written methods add.
export * from "./generated/index.js";
export type * from "./jobs/actions/types.js";
export type * from "./jobs/changes/types.js";
export type * from "./jobs/checks/types.js";
export type * from "./jobs/code-scanning/types.js";
export type * from "./jobs/deployments/types.js";
export type * from "./jobs/files/types.js";
export type * from "./jobs/git/types.js";
export type * from "./jobs/issues/types.js";
export type * from "./jobs/pulls/types.js";
export type * from "./jobs/releases/types.js";
export type * from "./jobs/search/types.js";
export type * from "./jobs/wait-options.js";
