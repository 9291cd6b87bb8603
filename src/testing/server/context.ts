import type { Hosts } from "../../client/contracts/hosts.js";
import type { SimpleUser } from "../../index.js";
import { signatureOf } from "../models/commits.js";
import { type Place, placeOf } from "../models/place.js";
import { userModel } from "../models/users.js";
import type { Authorship } from "../state/git.js";
import type { Made, RepoState } from "../state/repository.js";
import { stamp, type World } from "../state/world.js";
import type { Quota } from "./quota.js";
import { found, invalidRequest, Refusal, type Reply } from "./reply.js";

type Circumstances = Pick<
  Context,
  "world" | "quota" | "hosts" | "url" | "headers" | "media" | "caller" | "now" | "target"
>;

/** What a route works with. */
export class Context {
  declare readonly world: World;
  declare readonly quota: Quota;
  declare readonly hosts: Hosts;
  /** The address that paging links are made from. */
  declare readonly url: URL;
  declare readonly headers: Headers;
  declare readonly media: string;
  /** `undefined` for a request without credentials. */
  declare readonly caller: string | undefined;
  declare readonly now: string;
  /** The repository that the path names, if it exists. */
  declare readonly target: RepoState | undefined;

  constructor(given: Circumstances) {
    Object.assign(this, given);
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
    return this.caller !== undefined || !repo.settings.private;
  }

  /** The same request, about another repository. */
  in(target: RepoState): Context {
    return new Context({ ...this, target });
  }

  user(login: string): SimpleUser {
    return userModel(this.hosts, { login, type: this.world.accounts.get(login.toLowerCase())?.type });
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
  /** The query and body fields that it heeds, apart from paging. Any other is refused. */
  knows: readonly string[];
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
