import type { ReplySchema } from "../../models/standard-schema.js";
import type { RequestOptions } from "../contracts/options.js";

/** The options of `client.graphql`. */
export interface GraphQLOptions<T = unknown> extends Pick<RequestOptions, "signal" | "headers" | "timeout" | "retry"> {
  /** Checks the reply's `data`, and gives the result its type. */
  schema?: ReplySchema<T> | undefined;
  /** The operation to run, in a document that has several. */
  operationName?: string | undefined;
}

/** The options of `client.paginateGraphql`. */
export interface GraphQLListOptions<T = unknown> extends GraphQLOptions<T> {
  /** Checks each item, and gives the items their type. */
  schema?: ReplySchema<T> | undefined;
  /** Where the connection is in `data`, such as `repository.issues`, if more than one has a `pageInfo`. */
  path?: string | undefined;
  /** It has no effect, since a connection's cursors do not move when items come or go. */
  stable?: boolean | undefined;
}
