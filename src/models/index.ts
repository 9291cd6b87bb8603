// The `hubwright/models` entry point. The main entry point never loads it.
export * from "./generated/published.js";
export * from "./generated/types/index.js";
export type { OpenEnum } from "./open-enum.js";
export type { ObjectSchema, RecordSchema } from "./publish.js";
