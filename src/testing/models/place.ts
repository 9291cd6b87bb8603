// The functions in this folder make a whole model from a few fields, for the builders and the fake alike.

import type { Hosts } from "../../client/contracts/hosts.js";

/** Some of a model's fields. One that is `undefined` counts as not given. */
export type Fields<Model> = { [Name in keyof Model]?: Model[Name] | undefined };

/** A model's fields, with those that nothing can stand in for. */
export type Given<Model, Needed extends keyof Model> = Fields<Model> & Pick<Model, Needed>;

/** A repository on a host: all that a model's URLs are made from. */
export interface Place {
  hosts: Hosts;
  fullName: string;
  /** The repository's root in the API, and among the web pages. */
  api: string;
  web: string;
}

export const SOME_TIME = "2025-01-01T00:00:00Z";
export const SOME_LOGIN = "test-user";
export const SOME_SHA = "0123456789abcdef0123456789abcdef01234567";

export function placeOf(hosts: Hosts, fullName: string): Place {
  return { hosts, fullName, api: `${hosts.api}/repos/${fullName}`, web: `${hosts.web}/${fullName}` };
}

export function fill<Model extends object>(defaults: Model, fields: NoInfer<Fields<Model>>): Model {
  for (const [name, value] of Object.entries(fields)) if (value !== undefined) Reflect.set(defaults, name, value);
  return defaults;
}

export function identity(kind: string, id: number): { id: number; node_id: string } {
  return { id, node_id: `${kind}_${id}` };
}

/** The same id for the same name, wherever it is asked for. */
export function idOf(name: string): number {
  let hash = 0x811c9dc5;
  for (const letter of name.toLowerCase()) hash = Math.imul(hash ^ (letter.codePointAt(0) as number), 0x01000193);
  return (hash >>> 1) + 1;
}

export function timesOf({ created_at = SOME_TIME }: { created_at?: string | undefined }): {
  created_at: string;
  updated_at: string;
} {
  return { created_at, updated_at: created_at };
}

/** A file's path or a ref, as part of a URL. */
export function inUrl(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}
