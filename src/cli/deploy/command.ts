import { type Command, InvalidArgumentError, Option } from "commander";
import { IN_REQUIRED_CONTEXTS } from "../../errors/advice.js";
import { HttpError } from "../../errors/index.js";
import type { Client, DeploymentsRunParams } from "../../index.js";
import { parseJson } from "../../support/json.js";
import { isRecord } from "../../support/values.js";
import { workflowCommit, workflowRunUrl } from "../actions.js";
import { type ConnectFlags, connect } from "../connect.js";
import { dryRunOption, endDryRun } from "../dry-run.js";
import { EXIT, exitWith, Failure, messageOf, usageError } from "../exit.js";
import { collect, nonEmpty, notAFlag, readText } from "../input.js";
import { tell } from "../output/stderr.js";
import { repoOption, requireRepository } from "../repository.js";
import { isWebUrl } from "./outcome.js";
import { supervise } from "./supervise.js";

interface Flags extends ConnectFlags {
  environment: string;
  ref?: string;
  rollback?: true;
  task?: string;
  transient?: true;
  production?: true;
  description?: string;
  payload?: string;
  url?: string;
  logUrl?: string;
  require?: string[];
  repo?: string;
}

/** What to deploy. */
type Source = { ref: string | undefined } & Pick<DeploymentsRunParams, "payload" | "production_environment">;

const FOOTER = `
The command finds the deployment's id in HUBWRIGHT_DEPLOYMENT_ID, and the commit to ship
in HUBWRIGHT_DEPLOYMENT_SHA. It may write environment_url=, log_url= and description=
lines to the file that HUBWRIGHT_OUTPUT names.

Exit codes:
  the command's own, or 128 plus the signal that ended it
  125  hubwright failed, and the command was not run
  126  the command cannot be run
  127  the command was not found

Example:
  hubwright deploy -e production --url https://example.com -- ./ship.sh`;

export function addDeploy(program: Command): void {
  program
    .command("deploy")
    .summary("record a deployment around a command")
    .description("Creates a deployment, runs the command without a shell, and records how it ended.")
    .usage("--environment <name> [options] -- <command...>")
    .argument("<command...>")
    .requiredOption("-e, --environment <name>", "the environment, such as production", nonEmpty)
    .option("--ref <ref>", "the commit, branch or tag (default in Actions: the workflow's commit)", nonEmpty)
    .addOption(new Option("--rollback", "deploy the last good commit again, in place of --ref").conflicts("ref"))
    .option("--task <name>", 'what is done, such as migrate (default: "deploy")', nonEmpty)
    .option("--transient", "the environment is a preview: a success retires its earlier deployments")
    .option("--production", "the environment is one that end users reach")
    .option("--description <text>", "a short description of the deployment", notAFlag)
    .option("--payload <json>", "a JSON object to store with the deployment, or @FILE to read it from", nonEmpty)
    .option("--url <url>", "where the deployed environment can be seen", webUrl)
    .option("--log-url <url>", "where the logs are (default in Actions: this run)", webUrl)
    .option("--require <check>", "a check that must have passed; repeat it for more", collect)
    .addOption(repoOption())
    .addOption(dryRunOption())
    .passThroughOptions()
    // A mistake in our flags must not look like an exit code of the command's.
    .exitOverride(exitWith(EXIT.deployFailed))
    .addHelpText("after", FOOTER)
    .action(async (command: string[], flags: Flags) => {
      // Otherwise a flag of ours that stands after a stray word would silently go to the command.
      if (program.args.at(-command.length - 1) !== "--")
        throw ourFailure('Put "--" between the flags and the command.');
      const failure = await deploy(command, flags).catch(endDryRun).catch(ourFailure);
      if (failure) throw failure;
    });
}

/** Gives the command's failure, and throws ours. */
async function deploy([file, ...args]: string[], flags: Flags): Promise<Failure | undefined> {
  if (!file) throw usageError("The command is empty.");
  const { github, hosts } = connect(flags);
  const repo = requireRepository(flags.repo, hosts);
  const payload = flags.payload === undefined ? undefined : await readPayload(flags.payload);
  const source: Source = flags.rollback
    ? await rollback(github, repo, flags)
    : { ref: flags.ref ?? workflowCommit(repo, hosts) };
  const { ref } = source;
  if (ref === undefined) throw usageError(`Give --ref: the environment names no commit of ${repo}.`);
  const params = {
    repo,
    ref,
    environment: flags.environment,
    task: flags.task,
    description: flags.description,
    payload: payload ?? source.payload,
    transient_environment: flags.transient,
    production_environment: flags.production ?? source.production_environment,
    environment_url: flags.url,
    log_url: flags.logUrl ?? workflowRunUrl(),
    // By default GitHub wants every check to have passed, and the job that deploys is itself an unfinished one.
    required_contexts: flags.require ?? [],
  };
  return supervise(github, params, file, args);
}

/** Another task's deployments, such as those of a migration, say nothing of which commit was good for this one. */
async function rollback(github: Client, repo: string, { environment, task = "deploy" }: Flags): Promise<Source> {
  const previous = await github.deployments.previous({ repo, environment, task });
  if (!previous) throw new Error(`${environment} has no earlier good commit to roll back to, for the task "${task}".`);
  const { id, sha, payload, production_environment } = previous.deployment;
  tell(`Rolling back to ${sha}, of deployment ${id}.`);
  return { ref: sha, payload, production_environment: production_environment || undefined };
}

async function readPayload(flag: string): Promise<Record<string, unknown>> {
  if (flag === "@-") throw usageError("--payload cannot come from stdin, which belongs to the command.");
  const text = flag.startsWith("@") ? await readText(flag.slice(1)) : flag;
  const form = `--payload must be a JSON object, such as '{"region":"eu"}', or @FILE for a file that holds one.`;
  let payload: unknown;
  try {
    payload = parseJson(text);
  } catch {
    // The parser's message quotes the text, which can be secret.
    throw usageError(
      `${form} This is not valid JSON, which needs double quotes and has no comments or trailing commas.`,
    );
  }
  if (isRecord(payload)) return payload;
  throw usageError(form);
}

/** GitHub would refuse a bad URL only in a status, when the deployment already exists. */
function webUrl(flag: string): string {
  const value = flag.trim();
  if (!isWebUrl(value)) throw new InvalidArgumentError("It must be an http(s) URL.");
  return value;
}

/** Only here is GitHub's `required_contexts` a flag: `api` takes it by that name. */
function ourFailure(error: unknown): Failure {
  const message = messageOf(error).replace(IN_REQUIRED_CONTEXTS, "with --require");
  const refusal = error instanceof HttpError && error.errors.find(({ field }) => field === "required_contexts");
  // GitHub names no check when none has been reported.
  const isUnreported =
    refusal && [refusal.contexts ?? []].flat().every((check) => isRecord(check) && check.state === "success");
  const hint = isUnreported ? " A check named with --require has not been reported." : "";
  return new Failure(message + hint, EXIT.deployFailed);
}
