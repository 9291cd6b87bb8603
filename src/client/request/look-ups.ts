// Parameters that GitHub must be asked about before a request can be built.
import * as shapes from "../../models/shapes.js";
import type { ApiRequest } from "../contracts/api-request.js";
import type { Operation } from "../contracts/operation.js";
import { shortShaParameter } from "./formats.js";
import { type CallOptions, idNeedingName } from "./prepare.js";
import type { Params } from "./url.js";

const REPOSITORY_NAME: Operation = {
  id: "repos/get",
  route: "GET /repos/{owner}/{repo}",
  reply: /* @__PURE__ */ shapes.model(() => shapes.object({ full_name: shapes.string() })),
};

const COMMIT_SHA: Operation = {
  id: "repos/get-commit",
  route: "GET /repos/{owner}/{repo}/commits/{ref}",
  query: ["per_page"],
  reply: /* @__PURE__ */ shapes.model(() => shapes.object({ sha: shapes.string() })),
};

/** Overrides those of the caller's headers that would change a look-up's reply. */
const PLAIN_HEADERS = {
  accept: "application/vnd.github+json",
  "content-type": undefined,
  "if-none-match": undefined,
  "if-modified-since": undefined,
};

export function needsLookUp(operation: Operation, params: Params): boolean {
  return (idNeedingName(operation, params) ?? shortShaParameter(operation, params)) !== undefined;
}

/** `params` with a repository's name for its id, and a whole SHA for a short one, where the operation needs them. */
export async function withLookUps(
  connection: { call<T>(operation: Operation, params: unknown, options: CallOptions): Promise<T> },
  operation: Operation,
  params: Params,
  prepare: (params: Params) => ApiRequest,
): Promise<Params> {
  const id = idNeedingName(operation, params);
  const shaName = shortShaParameter(operation, params);
  // The arguments are checked first, so that a bad call sends nothing.
  const { signal, timeout, retry, headers } = prepare(id === undefined ? params : { ...params, repo: "owner/name" });
  // The call's headers may hold its credentials.
  const options = { signal, timeout, retry, validation: "strict", headers: { ...headers, ...PLAIN_HEADERS } } as const;
  const whole = { ...params };
  if (id !== undefined) {
    whole.repo = (await connection.call<{ full_name: string }>(REPOSITORY_NAME, id, options)).full_name;
  }
  if (shaName !== undefined) {
    // `per_page` limits the commit's files, which are not needed here.
    const commit = { owner: params.owner, repo: params.repo, ref: params[shaName], per_page: 1 };
    whole[shaName] = (await connection.call<{ sha: string }>(COMMIT_SHA, commit, options)).sha;
  }
  return whole;
}
