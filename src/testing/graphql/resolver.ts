// The one resolver that the executor calls for every field. It looks the field up in the tables.

import type { GraphQLFieldResolver, GraphQLResolveInfo } from "graphql";
import { type IssueRecord, isPull } from "../areas/issues/state.js";
import type { GitObject } from "../git/objects.js";
import type { Context } from "../server/context.js";
import { Unsupported } from "../server/reply.js";
import { RepoState } from "../state/repository.js";
import type { Account } from "../state/world.js";
import { type Listing, PAGING, pageOf } from "./connections.js";
import { checkHonoured, type Field, type Tables, Typed } from "./fields.js";
import type { Library } from "./library.js";

type Args = Record<string, unknown>;

/** The type of a record that stands where the schema has an interface or a union. */
function typeOf(value: object): string {
  if (value instanceof RepoState) return "Repository";
  if ("events" in value) return isPull(value as IssueRecord) ? "PullRequest" : "Issue";
  // An account's type is the schema's, and a git object's is the same in lower case.
  const { type } = value as Account | GitObject;
  return type.charAt(0).toUpperCase() + type.slice(1);
}

/** The arguments that the query changed from their defaults, apart from paging. */
function chosenArgs(args: Args, { parentType, fieldName }: GraphQLResolveInfo): Args {
  const changed = parentType.getFields()[fieldName]?.args.filter(({ name, defaultValue }) => {
    const value = args[name] ?? defaultValue;
    return !PAGING.some((other) => other === name) && JSON.stringify(value) !== JSON.stringify(defaultValue);
  });
  // Turning a default off is a choice too, so only the names count.
  return Object.fromEntries(changed?.map(({ name }) => [name, true]) ?? []);
}

function plainField(value: unknown, name: string): Field<never> | undefined {
  if (!Object.hasOwn(value as object, name)) return undefined;
  const property: unknown = Reflect.get(value as object, name);
  return () => (typeof property === "function" ? property() : property);
}

export function resolverFor(library: Library, tables: Tables): GraphQLFieldResolver<Typed, Context, Args> {
  return (source, args, request, info) => {
    const { fieldName } = info;
    const where = `${source.type}.${fieldName}`;
    const table = tables[source.type];
    const field = table ? table[fieldName] : plainField(source.value, fieldName);
    if (!field) throw new Unsupported(`the GraphQL field ${where}`);
    checkHonoured(chosenArgs(args, info), field.takes ?? [], where);
    const result = field(source.value as never, source.repo ? request.in(source.repo) : request, args as never, where);

    const type = library.getNamedType(info.returnType);
    if (library.isLeafType(type)) return result;
    const wrap = (given: unknown): unknown => {
      if (given === undefined || given === null || given instanceof Error) return given;
      if (Array.isArray(given)) return given.map(wrap);
      if (given instanceof Typed) return new Typed(given.type, given.value, given.repo ?? source.repo);
      const value = typeof given === "string" ? request.world.account(given, request.now) : (given as object);
      const repo = value instanceof RepoState ? value : ((value as { repo?: RepoState }).repo ?? source.repo);
      return new Typed(library.isAbstractType(type) ? typeOf(value) : type.name, value, repo);
    };
    return wrap(result && type.name.endsWith("Connection") ? pageOf(result as Listing<unknown>, args) : result);
  };
}
