import type { Hosts } from "../../client/contracts/hosts.js";
import type { RequestOptions, UploadProgress } from "../../index.js";
import { type ConnectFlags, connect } from "../connect.js";
import { usageError } from "../exit.js";
import { showTransfer } from "../output/progress.js";
import { findRepository, requireRepository } from "../repository.js";
import { fullName, type Method, repositoryForm, takesRepository } from "./methods.js";
import { type Assignment, buildParams, type Params } from "./params.js";
import { printResult, type ResultFlags, withHeadOfFailure } from "./result.js";

interface Flags extends ConnectFlags, ResultFlags {
  repo?: string;
}

type Methods = Record<string, Record<string, (params: Params, options?: RequestOptions) => unknown>>;

export async function callMethod(named: Method, assignments: Assignment[], flags: Flags): Promise<void> {
  const listFlag = (flags.limit && "--limit") || (flags.stable && "--stable");
  if (listFlag && named.kind !== "list") throw usageError(`${listFlag} is for a list, and ${fullName(named)} is none.`);
  if (flags.include && !named.route)
    throw usageError(`--include is for one operation, and ${fullName(named)} is none.`);
  const { github, hosts } = connect(flags);
  const repo = impliedRepository(named, assignments, flags.repo, hosts);
  const method = ((repo !== undefined || assignments.some(namesRepository)) && repositoryForm(named)) || named;
  const params = await buildParams(method, assignments);
  if (repo !== undefined) params.repo = repo;
  checkRequired(method, assignments);
  if (fullName(method) === "releases.uploadAsset") {
    params.onProgress = ({ name, sent, total }: UploadProgress) => showTransfer(name, sent, total);
  }
  const returned = (github as unknown as Methods)[method.resource]?.[method.name]?.(
    params,
    flags.stable && { stable: true },
  );
  await withHeadOfFailure(printResult(method, returned, flags), flags);
}

function namesRepository({ name }: Assignment): boolean {
  return name === "repo" || name === "owner";
}

/** The repository from `--repo` or the environment, for a method whose arguments name none. */
function impliedRepository(
  method: Method,
  given: Assignment[],
  flag: string | undefined,
  hosts: Hosts,
): string | undefined {
  const isOptional = repositoryForm(method) !== undefined;
  const isNamed = given.some(namesRepository);
  if (isNamed || !(isOptional || takesRepository(method))) {
    if (flag === undefined) return undefined;
    throw usageError(
      isNamed
        ? "The repository is given twice. Give either --repo or repo=."
        : `${fullName(method)} takes no --repo, nor a repository as an argument.`,
    );
  }
  if (flag === undefined && ["repos.delete", "repos.transfer"].includes(fullName(method))) {
    throw usageError(`${fullName(method)} does not take its repository from the environment. Give repo=OWNER/NAME.`);
  }
  return isOptional ? findRepository(flag, hosts) : requireRepository(flag, hosts);
}

function checkRequired(method: Method, given: Assignment[]): void {
  const missing = method.required.filter((wanted) => wanted !== "repo" && !given.some(({ name }) => name === wanted));
  if (missing.length > 0) throw usageError(`${fullName(method)} needs a value for ${missing.join(", ")}.`);
}
