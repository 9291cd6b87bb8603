import { Client } from "../../index.js";
import { catalog } from "../../resources/generated/catalog/index.js";
import { nearest } from "../../support/nearest.js";
import { usageError } from "../exit.js";
import { composed, type Entry } from "./composed.js";

export interface Method extends Entry {
  resource: string;
  name: string;
  /** Set where it was named by its operation's id, and so stands for no other operation. */
  byId?: true;
}

export function resourceNames(): string[] {
  return Object.keys(catalog);
}

export function methodsOf(resource: string): Method[] {
  if (!Object.hasOwn(catalog, resource)) {
    throw usageError(`Unknown resource "${resource}". ${suggest(nearest(resource, resourceNames()), "api --help")}`);
  }
  const entries = { ...catalog[resource], ...composed[resource] };
  return Object.entries(entries).map(([name, entry]) => ({ ...entry, resource, name }));
}

export function allMethods(): Method[] {
  return resourceNames().flatMap(methodsOf);
}

export function fullName({ resource, name }: Method): string {
  return `${resource}.${name}`;
}

/** The method of an operation's id, such as `repos/create-release`. */
export function methodWithId(wanted: string): Method | undefined {
  const method = allMethods().find(({ id, extra }) => id === wanted && !extra);
  return method && { ...method, byId: true };
}

/** Finds a method by `resource.name`. */
export function findMethod(wanted: string): Method {
  const all = allMethods();
  const method = all.find((candidate) => fullName(candidate) === wanted);
  if (method) return method;

  // Octokit's name for an operation leads to a method that has moved.
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, "");
  const moved = all.find(({ id, extra }) => id && !extra && letters(id) === letters(wanted));
  const guess = moved ? fullName(moved) : nearest(wanted, all.map(fullName));
  const [resource = "", name = ""] = wanted.split(".");
  const isResource = resourceNames().includes(resource);
  const help = isResource ? `api ${resource} --help` : "api --help";
  if (isResource && isInLibrary(resource, name)) {
    throw usageError(`${wanted} can be called only from a program. ${suggest(undefined, help)}`);
  }
  throw usageError(`Unknown method "${wanted}". ${suggest(guess, help)}`);
}

function isInLibrary(resource: string, name: string): boolean {
  return !(name in Object.prototype) && typeof Reflect.get(new Client(), resource)[name] === "function";
}

/** Whether the method acts on one repository, which the environment can then name. */
export function takesRepository({ route, required }: Method): boolean {
  return route?.includes("/{owner}/{repo}") ?? required.includes("repo");
}

/** The method that this one stands for when it is given a repository. */
export function repositoryForm(method: Method): Method | undefined {
  return fullName(method) === "issues.list" && !method.byId ? findMethod("issues.listForRepo") : undefined;
}

export function suggest(guess: string | undefined, help: string): string {
  return guess ? `Did you mean "${guess}"?` : `See "hubwright ${help}".`;
}
