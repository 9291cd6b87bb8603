import { resolveHosts } from "../../client/config/hosts.js";
import { checkNames, invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { checkText } from "../../resources/jobs/job.js";
import { toBytes } from "../../support/bytes.js";
import type { FakeRepo } from "../areas/types.js";
import type { OperationName } from "../operations.js";
import { Context } from "../server/context.js";
import { toJson } from "../server/encode.js";
import { call } from "../server/perform.js";
import { Refusal, Unsupported } from "../server/reply.js";
import type { RepoState } from "../state/repository.js";
import { stamp } from "../state/world.js";
import type { Seed } from "./types.js";
/** What a seeding method works with. */
export class Seeder {
  readonly #fake: Pick<Context, "world" | "quota" | "registry">;
  readonly #usualUser: string;
  readonly #target: RepoState | undefined;

  constructor(fake: Pick<Context, "world" | "quota" | "registry">, usualUser: string, target?: RepoState) {
    this.#fake = fake;
    this.#usualUser = usualUser;
    this.#target = target;
  }

  in(target: RepoState): Seeder {
    return new Seeder(this.#fake, this.#usualUser, target);
  }

  /** Starts a seed: checks its names, and gives the context of its user and time. `age` is in milliseconds. */
  begin(seed: Seed, names: readonly string[], age = 0): Context {
    checkNames(seed, [...names, "user", "created_at"], "field of this seed");
    const { user = this.#usualUser, created_at = new Date(Date.now() - age) } = seed;
    checkText("user", user);
    if (Number.isNaN(new Date(created_at).getTime())) throw invalid("created_at", "a time", created_at);
    const { world, quota, registry } = this.#fake;
    const now = stamp(created_at);
    const hosts = resolveHosts({});
    world.revision++;
    return new Context({
      world,
      quota,
      registry,
      hosts,
      url: new URL(hosts.api),
      // These are for the one route that reads any, an asset's upload.
      headers: new Headers({ "content-type": "application/octet-stream", "content-length": "0" }),
      media: "json",
      credential: { kind: "user", login: world.account(user, now).login },
      isSeed: true,
      now,
      target: this.#target,
    });
  }
}

/** An area's methods of `FakeRepo`, each with the seeder in front. A refusal becomes an `ArgumentError`. */
export type RepoSeeds = {
  [Name in keyof FakeRepo]?: (seeder: Seeder, ...args: Parameters<FakeRepo[Name]>) => ReturnType<FakeRepo[Name]>;
};

/** Runs an operation as a request would, so that a seed can make nothing that a request could not. */
export function run<Result>(context: Context, name: OperationName, params: object): Result {
  const { user, created_at, ...fields }: Record<string, unknown> = { ...params };
  const { json } = orArgumentError(() => call(context, name, structuredClone(fields)));
  return json === undefined ? (json as Result) : JSON.parse(toJson(json));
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
