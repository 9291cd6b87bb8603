// How a type's resolvers are written.
//
// A resolver gives the record that an area keeps, or a login for an account. A connection's gives all its items.
// A type that has no table is plain: its fields are the properties of the value, and a function is called when asked.

import { identity } from "../models/place.js";
import type { Context } from "../server/context.js";
import { Unsupported } from "../server/reply.js";
import type { Made, RepoState } from "../state/repository.js";

/** `name` is the type and the field, such as `Issue.labels`. */
type Resolve<Value, Args = never> = (value: Value, context: Context, args: Args, name: string) => unknown;

/** `takes` names the arguments that it honours, apart from paging. Any other that is given is an error. */
export type Field<Value> = Resolve<Value> & { takes?: readonly string[] };

export type Table<Value> = Record<string, Field<Value>>;

/** By the name of the type. */
export type Tables = Record<string, Table<never>>;

export function takes<Value, Args>(
  names: readonly (keyof Args & string)[],
  resolve: Resolve<Value, Args>,
): Field<Value> {
  return Object.assign(resolve, { takes: names });
}

/** The schema gives these the value `false` in every input that has them. */
const OFF_BY_DEFAULT = ["includeStack", "viewerSubscribed"];

/** Refuses a field of an input that would have no effect. `where` names what the input was given to. */
export function checkHonoured(input: object, honoured: readonly string[], where: string): void {
  const isGiven = (key: string, value: unknown): boolean =>
    Array.isArray(value)
      ? value.length > 0
      : (value ?? null) !== null && (value !== false || !OFF_BY_DEFAULT.includes(key));
  const name = Object.entries(input).find(([key, value]) => isGiven(key, value) && !honoured.includes(key))?.[0];
  if (name) throw new Unsupported(`the argument "${name}" of ${where}`);
}

/** A value with its type and repository, for where the schema and the parent do not tell them. */
export class Typed {
  readonly type: string;
  readonly value: unknown;
  readonly repo: RepoState | undefined;

  constructor(type: string, value: unknown, repo?: RepoState) {
    this.type = type;
    this.value = value;
    this.repo = repo;
  }
}

/** A word of the REST API as a member of an enum, such as `OFF_TOPIC` for `off-topic`. */
export function member(word: string | null | undefined): string | undefined {
  return word?.toUpperCase().replace(/[ -]/g, "_");
}

/** Whether a value passes a filter that may be absent. */
export function isAmong<T>(wanted: readonly T[] | null | undefined, value: T): boolean {
  return !wanted?.length || wanted.includes(value);
}

/** Whether any of the texts has the words that were searched for, if there are any. */
export function isFoundBy(query: string | null | undefined, ...texts: (string | null | undefined)[]): boolean {
  return texts.some((text) => text?.toLowerCase().includes(query?.toLowerCase() ?? ""));
}

/** `url` and `resourcePath`. */
export function addressFields<Value>(urlOf: (value: Value, context: Context) => string): Table<Value> {
  return { url: urlOf, resourcePath: (value, context) => urlOf(value, context).slice(context.hosts.web.length) };
}

/** The id that the REST API gives as `node_id`, and the one that it gives as `id`. */
export function idFields<Value>(prefix: string, numberOf: (value: Value) => number): Table<Value> {
  return {
    id: (value) => identity(prefix, numberOf(value)).node_id,
    databaseId: numberOf,
    fullDatabaseId: (value) => String(numberOf(value)),
  };
}

/** The ids and times of a record that somebody made in a repository. */
export function madeFields<Value extends Made>(prefix: string): Table<Value> {
  return {
    ...idFields<Value>(prefix, ({ id }) => id),
    createdAt: ({ created_at }) => created_at,
    updatedAt: ({ updated_at }) => updated_at,
    repository: (_, { repo }) => repo,
  };
}
