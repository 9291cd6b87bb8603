import type { Command } from "commander";
import type { Hosts } from "../../client/contracts/hosts.js";
import type { UploadProgress } from "../../index.js";
import { type ConnectFlags, connect } from "../connect.js";
import { dryRunOption } from "../dry-run.js";
import { usageError } from "../exit.js";
import { showTransfer } from "../output/progress.js";
import { write } from "../output/stdout.js";
import { findRepository, repoOption, requireRepository } from "../repository.js";
import { generalHelp, methodHelp, resourceHelp } from "./help.js";
import { findMethod, fullName, type Method, methodsOf, repositoryForm, takesRepository } from "./methods.js";
import { type Assignment, buildParams, type Params, parseAssignments } from "./params.js";
import { printResult } from "./result.js";

interface Flags extends ConnectFlags {
  repo?: string;
  raw?: true;
  help?: true;
}

type Methods = Record<string, Record<string, (params: Params) => unknown>>;

export function addApi(program: Command): void {
  program
    .command("api")
    .summary("call any operation of the REST API")
    .description("Calls any operation of the REST API. A reply is printed as JSON, and a list as JSON Lines.")
    .usage("[options] <resource.method> [name=value...]")
    .argument("[resource.method]")
    .argument("[name=value...]")
    .addOption(repoOption())
    .addOption(dryRunOption())
    .option("--raw", "write text and files unchanged, even to a terminal or an Actions log")
    // The built-in option would not wait to see which method it is asked about.
    .helpOption(false)
    .option("-h, --help", "show this, a resource's methods, or a method's parameters")
    .addHelpText("after", generalHelp)
    .action(api);
}

async function api(name: string | undefined, args: string[], flags: Flags, command: Command): Promise<void> {
  if (name === undefined) return command.help({ error: !flags.help });
  // A habit from `gh api` and curl.
  if (/^(GET|POST|PUT|PATCH|DELETE)\b|^\/|\/.*\//.test(name)) {
    throw usageError('Name a method, such as repos.get, and not a route. See "hubwright api --help".');
  }
  if (!/[./]/.test(name)) {
    if (flags.help) return write(resourceHelp(name));
    const [first] = methodsOf(name).map(fullName);
    throw usageError(`Name a method, such as ${first}. See "hubwright api ${name} --help".`);
  }
  const named = findMethod(name);
  if (flags.help) return write(methodHelp(named));

  const assignments = parseAssignments(args);
  const { github, hosts } = connect(flags);
  const repo = impliedRepository(named, assignments, flags.repo, hosts);
  const method = ((repo !== undefined || assignments.some(namesRepository)) && repositoryForm(named)) || named;
  const params = await buildParams(method, assignments);
  if (repo !== undefined) params.repo = repo;
  checkRequired(method, assignments);
  if (fullName(method) === "releases.uploadAsset") {
    params.onProgress = ({ name, sent, total }: UploadProgress) => showTransfer(name, sent, total);
  }
  const returned = (github as unknown as Methods)[method.resource]?.[method.name]?.(params);
  await printResult(method, returned, flags.raw === true);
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
    throw usageError(isNamed ? "Give either --repo or repo=." : `${fullName(method)} takes no --repo.`);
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
