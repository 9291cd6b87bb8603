import { invalid } from "../../errors/arguments.js";
import { isBot } from "../models/users.js";
import { type RepoState, sameName } from "./repository.js";

export interface Account {
  login: string;
  type: "User" | "Bot" | "Organization";
  created_at: string;
}

/** All that one fake holds. */
export class World {
  readonly repos: RepoState[] = [];
  /** Repositories by each name that they have or had, in lower case. */
  readonly repoNames = new Map<string, RepoState>();
  /** By login in lower case. */
  readonly accounts = new Map<string, Account>();
  /** Rises whenever something may have changed. */
  revision = 0;
  /** Ids start far from issue numbers, so that code which mixes the two up fails here too. */
  #lastId = 1_000_000;

  nextId(): number {
    return ++this.#lastId;
  }

  repo(fullName: string): RepoState | undefined {
    const repo = this.repoNames.get(fullName.toLowerCase());
    return repo && sameName(repo.fullName, fullName) ? repo : undefined;
  }

  /** Makes a new, renamed or transferred repository known by its present name. */
  indexName(repo: RepoState): void {
    this.repoNames.set(repo.fullName.toLowerCase(), repo);
  }

  /** Gives the account with this login, and makes it on first use. */
  account(login: string, created_at: string, type: Account["type"] = isBot(login) ? "Bot" : "User"): Account {
    const account = this.accounts.get(login.toLowerCase()) ?? { login, type, created_at };
    this.accounts.set(login.toLowerCase(), account);
    return account;
  }
}

export function checkFullName(name: string): string {
  if (typeof name === "string" && /^[\w-]+\/[\w.-]+$/.test(name)) return name;
  throw invalid("repo", 'a name such as "acme/widget"', name);
}

/** A time as GitHub writes it, to the second. Such times sort as text. */
export function stamp(time: Date | string | number = Date.now()): string {
  return new Date(time).toISOString().replace(/\.\d+Z$/, "Z");
}
