import type { RepoRef } from "../../client/request/repository.js";
import { choiceOption, invalid } from "../../errors/arguments.js";
import { ArgumentError } from "../../errors/index.js";
import { checkParams } from "../../resources/jobs/job.js";
import { secretBytes } from "./seal.js";

interface Secret {
  /** Who reads the secret. The default is `actions`. */
  app?: "actions" | "dependabot" | "codespaces" | undefined;
  /** Letters, digits and underscores. It cannot start with a digit or with `GITHUB_`. */
  name: string;
  /** Text or bytes, up to 48 KB. */
  value: string | Uint8Array;
}

export interface RepositorySecret extends Secret {
  owner?: string | undefined;
  repo: RepoRef;
  /** Sets the secret of this environment of the repository. Only `actions` has these. */
  environment_name?: string | undefined;
  org?: undefined;
}

export interface OrganizationSecret extends Secret {
  org: string;
  /** Which repositories may read it. By default an existing secret keeps its own, and a new one is `private`. */
  visibility?: "all" | "private" | "selected" | undefined;
  /** Replaces the repositories that may read it, and implies the visibility `selected`. */
  selected_repository_ids?: readonly number[] | undefined;
  repo?: undefined;
}

/** The parameters of `setSecret`: a secret of a repository, of one of its environments, or of an organisation. */
export type SetSecretParams = RepositorySecret | OrganizationSecret;

const MAX_BYTES = 49_152;
const OF_REPOSITORY = ["owner", "repo", "environment_name"];
const OF_ORGANIZATION = ["org", "visibility", "selected_repository_ids"];

export function checkSecret(params: SetSecretParams): void {
  checkParams("setSecret", params, ["app", "name", "value", "environment_name", ...OF_ORGANIZATION]);
  checkName(params.name);
  checkValue(params.value);
  const app = choiceOption("app", params.app ?? "actions", ["actions", "dependabot", "codespaces"]);

  if (params.org === undefined && params.repo === undefined) {
    throw new ArgumentError("repo", 'Say whose secret it is, with "repo" or "org".');
  }
  const [scope, foreign] = params.org === undefined ? ["repo", OF_ORGANIZATION] : ["org", OF_REPOSITORY];
  for (const [name, value] of Object.entries(params)) {
    if (value !== undefined && foreign.includes(name)) {
      throw new ArgumentError(name, `"${name}" cannot be given with "${scope}".`);
    }
  }
  if (params.org !== undefined) checkAccess(params);
  else if (params.environment_name !== undefined && app !== "actions") {
    throw new ArgumentError("environment_name", `An environment has secrets for "actions" only, not for "${app}".`);
  }
}

/** The errors do not repeat the name, which may be a value in the wrong place. */
function checkName(name: unknown): void {
  if (typeof name !== "string" || !/^[A-Za-z_]\w*$/.test(name)) {
    throw new ArgumentError("name", '"name" must be letters, digits and underscores, and cannot start with a digit.');
  }
  if (/^GITHUB_/i.test(name)) throw new ArgumentError("name", '"name" cannot start with GITHUB_, which is reserved.');
}

function checkValue(value: unknown): void {
  // Actions turns a secret that is not set into "", and a secret that was overwritten cannot be read back.
  if (value === "") {
    throw new ArgumentError("value", '"value" is empty. To store an empty secret, give new Uint8Array().');
  }
  if (secretBytes(value).length > MAX_BYTES) {
    throw new ArgumentError("value", `"value" is larger than GitHub's limit of 48 KB (${MAX_BYTES} bytes).`);
  }
}

function checkAccess({ visibility = "selected", selected_repository_ids: ids }: OrganizationSecret): void {
  choiceOption("visibility", visibility, ["all", "private", "selected"]);
  if (ids === undefined) return;
  if (!Array.isArray(ids) || !ids.every((id) => Number.isSafeInteger(id) && id > 0)) {
    throw invalid("selected_repository_ids", "an array of repositories' numeric ids", ids);
  }
  if (visibility !== "selected") {
    throw new ArgumentError("visibility", '"visibility" must be "selected" when "selected_repository_ids" is given.');
  }
}
