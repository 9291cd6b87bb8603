import type { Hosts } from "../client/contracts/hosts.js";
import { resolveRepository } from "../client/request/repository.js";
import { fillPath } from "../client/request/url.js";
import { invalid } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";
import { isRecord } from "../support/values.js";
import type { InstallationOptions } from "./app-options.js";
import { type Subject, subjectOf } from "./app-routes.js";
import { idField, listField, oneOf, textField } from "./fields.js";
import type { Narrowing } from "./installations.js";

/** {@link InstallationOptions}, checked. */
export interface Choice {
  /** `undefined` leaves the installation to each call. */
  target: ((hosts: Hosts) => number | Subject | undefined) | undefined;
  narrowing: Narrowing;
}

const TARGETS = ["installationId", "repo", "org", "user"] as const;
export const CHOICE_NAMES = ["installationId", "repo", "org", "user", "repositories", "repositoryIds", "permissions"];

export function readChoice(options: InstallationOptions, inherited?: Choice): Choice {
  const target = readTarget(options);
  // `forInstallation({ installationId: payload.installation?.id })` must not fall back on another installation.
  const unset = inherited && !target && TARGETS.find((name) => name in options);
  if (unset) throw new ArgumentError(unset, `"${unset}" is undefined, so the installation is unknown.`);
  const { permissions } = options;
  if (permissions !== undefined && !isRecord(permissions as unknown))
    throw invalid("permissions", "an object", permissions);
  const granted = permissions && Object.entries(permissions).filter(([, level]) => level !== undefined);
  const names = nonEmpty("repositories", listField("repositories", options.repositories, bareName));
  const ids = nonEmpty("repositoryIds", listField("repositoryIds", options.repositoryIds, idField));
  // GitHub adds the two lists up, so one that is inherited would widen the other.
  const repositories = names || ids ? undefined : inherited?.narrowing;
  return {
    target: target ?? inherited?.target,
    narrowing: {
      repositories: names ?? repositories?.repositories,
      repository_ids: ids ?? repositories?.repository_ids,
      permissions: granted ? Object.fromEntries(nonEmpty("permissions", granted)) : inherited?.narrowing.permissions,
    },
  };
}

function readTarget(options: InstallationOptions): Choice["target"] {
  const name = oneOf(options, TARGETS);
  if (name === undefined) return undefined;
  const value = options[name];
  if (name === "installationId") {
    const id = idField(name, value);
    return () => id;
  }
  if (name === "repo") {
    return (hosts) => {
      const found = resolveRepository(undefined, value, hosts);
      return subjectOf(typeof found === "number" ? `/repositories/${found}` : fillPath("/repos/{owner}/{repo}", found));
    };
  }
  const subject = subjectOf(fillPath(`/${name}s/{${name}}`, { [name]: textField(name, value) }));
  return () => subject;
}

function bareName(name: string, value: unknown): string {
  const text = textField(name, value);
  if (text.includes("/")) throw new ArgumentError(name, `"${name}" takes names without their owner, such as "widget".`);
  return text;
}

/** Sorted, so that the same limits in another order share a token. */
function nonEmpty<List extends unknown[] | undefined>(name: string, list: List): List {
  if (list?.length === 0) {
    throw new ArgumentError(name, `"${name}" is empty, which would not limit the token at all. Leave it out for that.`);
  }
  list?.sort();
  return list;
}
