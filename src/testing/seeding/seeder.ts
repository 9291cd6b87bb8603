import { resolveHosts } from "../../client/config/hosts.js";
import { checkNames, invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import type { CatalogEntry } from "../../resources/catalog-entry.js";
import { checkText } from "../../resources/jobs/job.js";
import { toBytes } from "../../support/bytes.js";
import type { OperationName } from "../operations.js";
import { Context } from "../server/context.js";
import { toJson } from "../server/encode.js";
import { perform } from "../server/perform.js";
import { Refusal, Unsupported } from "../server/reply.js";
import { ENTRIES } from "../server/router.js";
import type { Server } from "../server/server.js";
import type { RepoState } from "../state/repository.js";
import { stamp } from "../state/world.js";
import type { Seed } from "./types.js";

/** Starts a seed: checks its names, and gives the context of its user and time. */
export type Begin = (seed: Seed, names: readonly string[], target: RepoState | undefined, age?: number) => Context;

export function beginOn({ world, quota }: Server, usualUser: string): Begin {
  return (seed, names, target, age = 0) => {
    checkNames(seed, [...names, "user", "created_at"], "field of this seed");
    const { user = usualUser, created_at = new Date(Date.now() - age) } = seed;
    checkText("user", user);
    if (Number.isNaN(new Date(created_at).getTime())) throw invalid("created_at", "a time", created_at);
    const now = stamp(created_at);
    const hosts = resolveHosts({});
    // These are for the one route that reads any, an asset's upload.
    const headers = new Headers({ "content-type": "application/octet-stream", "content-length": "0" });
    const caller = world.account(user, now).login;
    return new Context({ world, quota, hosts, url: new URL(hosts.api), headers, media: "json", caller, now, target });
  };
}

/** Runs an operation as a request would, so that a seed can make nothing that a request could not. */
export function run<Result>(context: Context, name: OperationName, params: object): Result {
  const { user, created_at, ...fields }: Record<string, unknown> = { ...params };
  const entry = ENTRIES.get(name) as CatalogEntry;
  const { json } = orArgumentError(() => perform({ name, entry }, context, structuredClone({ ...fields, repo: "" })));
  return JSON.parse(toJson(json));
}

export function orArgumentError<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unsupported) throw new ArgumentError("seed", `FakeGitHub does not know ${error.message}.`);
    if (error instanceof Refusal) throw new ArgumentError("seed", `GitHub would refuse this: ${error.detail}`);
    throw error;
  }
}

/** A copy, so that the caller's buffer may be used again. */
export function contentOf(name: string, content: unknown): Uint8Array {
  const bytes = toBytes(content);
  if (!bytes) throw invalid(name, "a string or bytes", content);
  return bytes.slice();
}
