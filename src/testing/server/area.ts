// What an area of the fake brings, and all areas as one.

import type { RepoSeeds } from "../seeding/seeder.js";
import type { World } from "../state/world.js";
import type { FakeRequest } from "../types.js";
import type { Context, Credential, Listener, NodeFinder, Registry, Routes } from "./context.js";
import type { Reply } from "./reply.js";
import { compile, type RouteTest } from "./router.js";

/** A request outside GitHub's description, such as `POST /graphql`. */
export type PathHandler = (context: Context, request: FakeRequest) => Reply | Promise<Reply>;

export interface Area {
  /** By the name of the SDK's method. */
  routes?: Routes;
  /** By a route such as `GET /repos/{owner}/{repo}/git/refs/{+ref}`. An operation on the same route comes first. */
  paths?: Record<string, PathHandler>;
  /** Reactions to other areas' hooks, made with `on`. */
  listeners?: readonly Listener[];
  /** By the prefix of a node id. */
  nodes?: Record<string, NodeFinder>;
  /** Methods of `FakeRepo`. */
  seeds?: RepoSeeds;
  /** Recognises a token of the area's own. It may throw a `Refusal`, as for one that has expired. */
  identify?(token: string, world: World): Credential | undefined | Promise<Credential | undefined>;
}

export interface Areas extends Registry {
  paths: { route: string; test: RouteTest; handler: PathHandler }[];
  seeds: RepoSeeds;
  identifiers: NonNullable<Area["identify"]>[];
}

/** Routes that several resources have under the same names, as one resource's. */
export function inResource(resource: string, routes: Routes): Routes {
  return Object.fromEntries(Object.entries(routes).map(([method, one]) => [`${resource}.${method}`, one]));
}

export function combine(areas: readonly Area[]): Areas {
  const merged = <Part>(partOf: (area: Area) => Part | undefined): Part => Object.assign({}, ...areas.map(partOf));
  const paths = Object.entries(merged(({ paths }) => paths));
  return {
    routes: merged(({ routes }) => routes),
    nodes: merged(({ nodes }) => nodes),
    seeds: merged(({ seeds }) => seeds),
    paths: paths.map(([route, handler]) => ({ route, test: compile(route), handler })),
    listeners: areas.flatMap(({ listeners = [] }) => listeners),
    identifiers: areas.flatMap(({ identify }) => identify ?? []),
  };
}
