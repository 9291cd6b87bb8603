import type { Hosts } from "../../client/contracts/hosts.js";
import type { SimpleUser } from "../../index.js";
import type { Authorship } from "../git/objects.js";
import { signatureOf } from "../models/commits.js";
import { type Place, placeOf } from "../models/place.js";
import { userModel } from "../models/users.js";
import type { Made, RepoState } from "../state/repository.js";
import { sameName } from "../state/repository.js";
import { stamp, type World } from "../state/world.js";
import type { Quota } from "./quota.js";
import { found, invalidRequest, Refusal, type Reply } from "./reply.js";

/** Whom a token stands for. An area that issues tokens may add fields of its own. */
export interface Credential {
  /** `app` is an app's JWT, and `installation` one of its installations' tokens. */
  kind: "user" | "app" | "installation";
  login: string;
  installationId?: number;
  /** Whether it reaches a private repository. Default: every one. */
  reaches?(repo: RepoState): boolean;
}

/** A point in one area's work at which others may act, or refuse by throwing. `Details` is what they are told. */
export interface Hook<Details> {
  name: string;
  /** Never set: it only carries the type. */
  details?: Details;
}

export interface Listener {
  hook: Hook<unknown>;
  run(context: Context, details: never): void;
}

export function on<Details>(hook: Hook<Details>, run: (context: Context, details: Details) => void): Listener {
  return { hook, run };
}

/** Before any operation runs, for checks of permission. */
export const requested: Hook<{ name: string; isWrite: boolean }> = { name: "requested" };

export interface FoundNode {
  /** Its type in GraphQL, such as `Issue`. */
  type: string;
  repo: RepoState | undefined;
  /** The record that the area keeps. */
  value: object;
}

export type NodeFinder = (context: Context, key: string) => FoundNode | undefined;

/** What the areas have registered. */
export interface Registry {
  routes: Routes;
  listeners: readonly Listener[];
  nodes: Record<string, NodeFinder>;
}

type Circumstances = Pick<
  Context,
  "world" | "quota" | "registry" | "hosts" | "url" | "headers" | "media" | "credential" | "isSeed" | "now" | "target"
>;

/** What a route works with. */
export class Context {
  declare readonly world: World;
  declare readonly quota: Quota;
  declare readonly registry: Registry;
  declare readonly hosts: Hosts;
  /** The address that paging links are made from. */
  declare readonly url: URL;
  declare readonly headers: Headers;
  declare readonly media: string;
  /** `undefined` for a request without credentials. */
  declare readonly credential: Credential | undefined;
  /** Whether a seeding method is at work, and no request. */
  declare readonly isSeed: boolean;
  /** Whether the fake itself called the operation, so that `url` is not the operation's. */
  declare readonly isInner: boolean | undefined;
  declare readonly now: string;
  /** The repository that the path names, if it exists. */
  declare readonly target: RepoState | undefined;

  constructor(given: Circumstances & { isInner?: boolean | undefined }) {
    Object.assign(this, given);
  }

  get caller(): string | undefined {
    return this.credential?.login;
  }

  /** The caller, where there must be one. */
  get login(): string {
    if (this.caller === undefined) throw new Refusal(401, "Requires authentication");
    return this.caller;
  }

  get repo(): RepoState {
    const { target } = this;
    return found(target && this.canSee(target) && target);
  }

  get place(): Place {
    return placeOf(this.hosts, this.repo.fullName);
  }

  get visibleRepos(): RepoState[] {
    return this.world.repos.filter((repo) => this.canSee(repo));
  }

  canSee(repo: RepoState): boolean {
    const { credential } = this;
    return !repo.settings.private || (credential !== undefined && (credential.reaches?.(repo) ?? true));
  }

  fire<Details>(hook: Hook<Details>, details: Details): void {
    for (const listener of this.registry.listeners) if (listener.hook === hook) listener.run(this, details as never);
  }

  /** The same request, about another repository. */
  in(target: RepoState): Context {
    return target === this.target ? this : new Context({ ...this, target });
  }

  user(login: string): SimpleUser {
    const type = this.world.accounts.get(login.toLowerCase())?.type;
    return userModel(this.hosts, { login, type, user_view_type: "public" });
  }

  made(): Made {
    return { id: this.world.nextId(), login: this.login, created_at: this.now, updated_at: this.now };
  }

  authorship(message: string): Authorship {
    const signature = signatureOf(this.login, this.now);
    return { message, author: signature, committer: signature, login: this.login };
  }
}

/** One operation that the fake knows. */
export interface Route {
  /** The query and body fields that it heeds, apart from paging. Another that GitHub documents is refused. */
  knows: readonly string[];
  /** Fields that the description requires, and GitHub can do without. */
  optional?: readonly string[];
  /** The media types that it serves, apart from JSON. */
  media?: readonly string[];
  /** Checks first and changes afterwards, so that a refusal leaves nothing behind. */
  run(context: Context, params: never): Reply;
}

export type Routes = Record<string, Route>;

/** A method's parameters as they arrive, without the shorthand for a repository. */
export type Sent<Params> = Omit<Params, "owner" | "repo">;

export function route<Params = object>(
  knows: readonly (keyof Params & string)[],
  run: (context: Context, params: Sent<Params>) => Reply,
  media: readonly string[] = [],
): Route {
  return { knows, run, media };
}

export function timeParam(name: string, value: Date | string | undefined): string | undefined {
  if (value === undefined) return undefined;
  if (Number.isNaN(new Date(value).getTime())) throw invalidRequest(`"${name}" must be a time in ISO 8601 format.`);
  return stamp(value);
}

/** The repository of `owner` that shares its objects with the context's: itself, a fork, or what it was forked from. */
export function inNetwork(context: Context, owner: string, name?: string): RepoState | undefined {
  return [context.repo, ...context.visibleRepos].find(
    ({ git, owner: other, settings }) =>
      git.objects === context.repo.git.objects &&
      sameName(other, owner) &&
      sameName(settings.name, name ?? settings.name),
  );
}
