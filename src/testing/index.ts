// The `hubwright/testing` entry point. The main entry point never loads it.
export type * from "./areas/types.js";
export * from "./builders.js";
export { FakeGitHub } from "./fake-github.js";
export type { OperationId, OperationName, RouteName, StubReply } from "./operations.js";
export type * from "./seeding/types.js";
export type * from "./types.js";
