// The one resolver that the executor calls for every field. It looks the field up in the tables.

import type { GraphQLFieldResolver, GraphQLResolveInfo } from "graphql";
import { type IssueRecord, isPull } from "../areas/issues/state.js";
import type { GitObject } from "../git/objects.js";
import type { Context } from "../server/context.js";
import { Unsupported } from "../server/reply.js";
import { RepoState } from "../state/repository.js";
import { slot } from "../state/slot.js";
import type { Account, World } from "../state/world.js";
import { type Listing, PAGING, pageOf } from "./connections.js";
import { checkHonoured, type Field, type Tables, Typed } from "./fields.js";
import type { Library } from "./library.js";

import { checkMayRead } from "./permissions.js";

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

const longListingOf = slot<World, { holder?: unknown; key?: string; listing?: unknown }>(() => ({}));
const LONG = 100;

/** Works out a long list once for all its pages, as long as nothing changes. Otherwise reading it would be quadratic. */
function keptListing(world: World, holder: unknown, key: string, resolve: () => unknown): unknown {
  const kept = longListingOf(world);
  if (kept.key === key && kept.holder === holder) return kept.listing;
  const listing = resolve() as Listing<unknown> | unknown[] | undefined;
  const items = Array.isArray(listing) ? listing : listing?.items;
  if (items && items.length > LONG) Object.assign(kept, { holder, key, listing });
  return listing;
}

export function resolverFor(library: Library, tables: Tables): GraphQLFieldResolver<Typed, Context, Args> {
  return (source, args, request, info) => {
    const { fieldName } = info;
    const where = `${source.type}.${fieldName}`;
    const table = tables[source.type];
    const field = table ? table[fieldName] : plainField(source.value, fieldName);
    if (!field) throw new Unsupported(`the GraphQL field ${where}`);
    checkHonoured(chosenArgs(args, info), field.takes ?? [], where);
    const context = source.repo ? request.in(source.repo) : request;
    checkMayRead(context, where);
    const resolve = (): unknown => field(source.value as never, context, args as never, where);
    const type = library.getNamedType(info.returnType);
    if (library.isLeafType(type)) return resolve();
    const wrap = (given: unknown): unknown => {
      if (given === undefined || given === null || given instanceof Error) return given;
      if (Array.isArray(given)) return given.map(wrap);
      if (given instanceof Typed) return new Typed(given.type, given.value, given.repo ?? source.repo);
      const value = typeof given === "string" ? request.world.account(given, request.now) : (given as object);
      const repo = value instanceof RepoState ? value : ((value as { repo?: RepoState }).repo ?? source.repo);
      return new Typed(library.isAbstractType(type) ? typeOf(value) : type.name, value, repo);
    };
    if (!type.name.endsWith("Connection")) return wrap(resolve());
    const { first, last, after, before, ...filters } = args;
    const key = JSON.stringify([context.world.revision, context.headers.get("authorization"), where, filters]);
    const holder = source.type === "Query" ? undefined : source.value;
    const listing = info.operation.operation === "query" ? keptListing(context.world, holder, key, resolve) : resolve();
    return wrap(listing && pageOf(listing as Listing<unknown>, args));
  };
}
