import { Client } from "../../index.js";
import type { CatalogEntry } from "../../resources/catalog-entry.js";
import { catalog } from "../../resources/generated/catalog/index.js";
import { nearest } from "../../support/nearest.js";
import { usageError } from "../exit.js";

export interface Method extends CatalogEntry {
  resource: string;
  name: string;
}

export function resourceNames(): string[] {
  return Object.keys(catalog);
}

export function methodsOf(resource: string): Method[] {
  const entries = Object.hasOwn(catalog, resource) ? catalog[resource] : undefined;
  if (entries === undefined) {
    throw usageError(`Unknown resource "${resource}". ${suggest(nearest(resource, resourceNames()), "api --help")}`);
  }
  return Object.entries(entries).map(([name, entry]) => ({ ...entry, resource, name }));
}

export function fullName({ resource, name }: Method): string {
  return `${resource}.${name}`;
}

/** Finds a method by `resource.name`. */
export function findMethod(wanted: string): Method {
  const all = resourceNames().flatMap(methodsOf);
  const method = all.find((candidate) => fullName(candidate) === wanted);
  if (method) return method;

  // GitHub's operation id, or Octokit's name for it, leads to a method that has moved.
  const letters = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, "");
  const moved = all.find(({ id, extra }) => !extra && letters(id) === letters(wanted));
  const guess = moved ? fullName(moved) : nearest(wanted, all.map(fullName));
  const [resource = "", name = ""] = wanted.split(".");
  const isResource = resourceNames().includes(resource);
  const help = isResource ? `api ${resource} --help` : "api --help";
  if (isResource && isJob(resource, name)) {
    throw usageError(`${wanted} is a job of the library, and not an operation. ${suggest(undefined, help)}`);
  }
  throw usageError(`Unknown method "${wanted}". ${suggest(guess, help)}`);
}

function isJob(resource: string, name: string): boolean {
  return !(name in Object.prototype) && typeof Reflect.get(new Client(), resource)[name] === "function";
}

/** Whether the method acts on one repository, which the environment can then name. */
export function takesRepository({ route }: Method): boolean {
  return route.includes("/{owner}/{repo}");
}

/** The method that this one stands for when it is given a repository. */
export function repositoryForm(method: Method): Method | undefined {
  return fullName(method) === "issues.list" ? findMethod("issues.listForRepo") : undefined;
}

export function suggest(guess: string | undefined, help: string): string {
  return guess ? `Did you mean "${guess}"?` : `See "hubwright ${help}".`;
}
