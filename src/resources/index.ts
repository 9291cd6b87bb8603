// The resources, and the types that their hand-written methods add.
export * from "./generated/index.js";
export type * from "./jobs/deployments/types.js";
export type * from "./jobs/releases/types.js";
export type * from "./jobs/wait-options.js";
