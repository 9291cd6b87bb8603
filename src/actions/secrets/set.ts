import type { Call } from "../../client/contracts/results.js";
import { BadRequestError, UnprocessableEntityError } from "../../errors/index.js";
import { boundedPages, checkClient, ifFound } from "../../resources/jobs/job.js";
import type { Client } from "../../sdk.js";
import type { StepOptions } from "../step-options.js";
import { checkSecret, type OrganizationSecret, type RepositorySecret, type SetSecretParams } from "./params.js";
import { sealSecret } from "./seal.js";

/** The two requests that differ between a repository, an environment and an organisation. */
interface Scope {
  getKey(): Promise<{ key: string; key_id: string }>;
  put(sealed: { encrypted_value: string; key_id: string }): Call<unknown>;
}

const MAX_WRITES = 3;

/**
 * Creates or replaces a secret of a repository, an environment or an organisation. The value is sealed
 * before it reaches the client, so no hook, log or error can hold it.
 */
export async function setSecret(
  github: Client,
  params: SetSecretParams,
  options?: StepOptions,
): Promise<{ created: boolean }> {
  checkClient(github);
  checkSecret(params);
  const scope =
    params.org === undefined ? repositoryScope(github, params, options) : await orgScope(github, params, options);
  let key = await scope.getKey();
  for (let writes = 1; ; writes++) {
    const { key_id } = key;
    try {
      const { status } = await scope.put({ encrypted_value: sealSecret(key, params.value), key_id }).withResponse();
      return { created: status === 201 };
    } catch (error) {
      const isRefusal = error instanceof UnprocessableEntityError || error instanceof BadRequestError;
      if (!isRefusal || writes === MAX_WRITES) throw error;
      // GitHub documents no message for a key that it has replaced, so the key itself is compared.
      key = await scope.getKey();
      if (key.key_id === key_id) throw error;
    }
  }
}

function repositoryScope(github: Client, params: RepositorySecret, options: StepOptions | undefined): Scope {
  const { owner, repo, environment_name, app, name: secret_name } = params;
  if (environment_name === undefined) {
    const api = github[app ?? "actions"];
    return {
      getKey: () => api.getRepoPublicKey({ owner, repo }, options),
      put: (sealed) => api.createOrUpdateRepoSecret({ owner, repo, secret_name, ...sealed }, options),
    };
  }
  const environment = { owner, repo, environment_name };
  return {
    getKey: () => github.actions.getEnvironmentPublicKey(environment, options),
    put: (sealed) =>
      github.actions.createOrUpdateEnvironmentSecret({ ...environment, secret_name, ...sealed }, options),
  };
}

/** Every write must state who may read the secret, so what the caller left out is read first. */
async function orgScope(github: Client, params: OrganizationSecret, options: StepOptions | undefined): Promise<Scope> {
  const api = github[params.app ?? "actions"];
  const secret = { org: params.org, secret_name: params.name };
  let { visibility, selected_repository_ids: ids } = params;
  if (ids === undefined && (visibility === undefined || visibility === "selected")) {
    const existing = await ifFound<{ visibility: string }>(api.getOrgSecret(secret, options));
    visibility ??= (existing?.visibility as OrganizationSecret["visibility"]) ?? "private";
    if (visibility === "selected" && existing?.visibility === "selected") {
      ids = [];
      const list = api.listSelectedReposForOrgSecret({ ...secret, per_page: 100 }, options);
      for await (const { items } of boundedPages(list)) ids = ids.concat(items.map(({ id }) => id));
    }
  }
  const access = { visibility: visibility ?? "selected", ...(ids && { selected_repository_ids: [...ids] }) };
  return {
    getKey: () => api.getOrgPublicKey({ org: params.org }, options),
    put: (sealed) => api.createOrUpdateOrgSecret({ ...secret, ...sealed, ...access }, options),
  };
}
