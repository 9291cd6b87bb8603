// The types that GraphQL tools give a document. They all note them in `__apiType`, which is never called.
import type { RouteParams } from "../contracts/options.js";

/** A document from gql.tada, GraphQL Code Generator or the like: a syntax tree, or a `String` object. */
export type GraphQLDocument = object & ({ readonly definitions: readonly unknown[] } | { charAt(at: number): string });

/** Leaves a query of the type `any` to the signature for strings. */
export type UnlessAny<Document> = 0 extends 1 & Document ? never : Document;

export type ResultOf<Document> = "__apiType" extends keyof Document
  ? NonNullable<Document["__apiType"]> extends (variables: never) => infer Result
    ? Result
    : unknown
  : unknown;

export type VariablesOf<Document> = "__apiType" extends keyof Document
  ? NonNullable<Document["__apiType"]> extends (variables: infer Variables) => unknown
    ? [keyof Variables] extends [never]
      ? Record<string, never>
      : Variables
    : RouteParams
  : RouteParams;

/** What follows the document in a call. The variables may be left out if none is required. */
export type DocumentArguments<Variables, Options> =
  Record<never, never> extends Variables
    ? [variables?: Variables | undefined, options?: Options]
    : [variables: Variables, options?: Options];

/** An item of the connection at `Path`, or of any that is not inside a list. It follows `findConnection`. */
export type ItemOf<Data, Path extends string> = unknown extends Data
  ? unknown
  : Data extends readonly unknown[]
    ? never
    : Data extends { pageInfo: unknown }
      ? ElementOf<Data["nodes" extends keyof Data ? "nodes" : "edges" & keyof Data]>
      : Data extends object
        ? { [Key in keyof Data & string]: ItemBelow<Data[Key], Key, Path> }[keyof Data & string]
        : never;

/** A field of the type `unknown` is a custom scalar, and holds no connection. */
type ItemBelow<Value, Key extends string, Path extends string> = unknown extends Value
  ? never
  : string extends Path
    ? ItemOf<Value, string>
    : Path extends Key
      ? ItemOf<Value, string>
      : Path extends `${Key}.${infer Rest}`
        ? ItemOf<Value, Rest>
        : never;

type ElementOf<List> = List extends readonly (infer Element)[] ? Element : never;
