// The public types of each area: its seeds, and the methods that it adds to `FakeRepo`.

export type * from "./actions/types.js";
export type * from "./apps/types.js";
export type * from "./checks/types.js";
export type * from "./deployments/types.js";
export type * from "./git/types.js";
export type * from "./issues/types.js";
export type * from "./pulls/types.js";
export type * from "./releases/types.js";
export type * from "./webhooks/types.js";
