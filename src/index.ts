export { Connection } from "./client/connection.js";
export type { Auth, AuthStrategy, TokenProvider } from "./client/contracts/auth.js";
export type * from "./client/contracts/hooks.js";
export type { KyOptions } from "./client/contracts/ky-hooks.js";
export type * from "./client/contracts/options.js";
export type * from "./client/contracts/results.js";
export type { CacheStore, RateLimitStore } from "./client/contracts/stores.js";
export type { Span as TracerSpan, Tracer } from "./client/contracts/tracer.js";
export type * from "./client/graphql/options.js";
export type {
  DocumentArguments,
  GraphQLDocument,
  ItemOf,
  ResultOf,
  UnlessAny,
  VariablesOf,
} from "./client/graphql/typed-document.js";
export type { ChangeList, LazyList, Page, Paginator } from "./client/pagination/page.js";
export { type FileCacheOptions, fileCache } from "./client/policies/file-cache.js";
export type { RepoParams, RepoRef } from "./client/request/repository.js";
export * from "./errors/index.js";
export * from "./models/generated/types/index.js";
export type { FromReply, OpenEnum } from "./models/open-enum.js";
export type { ReplySchema, SchemaIssue as ReplySchemaIssue } from "./models/standard-schema.js";
export type { ValidationMode } from "./models/validation-mode.js";
export * from "./resources/index.js";
export { Client } from "./sdk.js";
