import { Command, CommanderError } from "commander";
import { VERSION } from "../client/config/version.js";
import { addApi } from "./api/command.js";
import { addChecks } from "./checks/command.js";
import { addComment } from "./comment.js";
import { addConnectOptions } from "./connect.js";
import { addDeploy } from "./deploy/command.js";
import { endDryRun } from "./dry-run.js";
import { EXIT, exitCodeOf, exitWith, messageOf } from "./exit.js";
import { addFake } from "./fake/command.js";
import { withoutCarriageReturns } from "./input.js";
import { clearStatus, tell } from "./output/stderr.js";
import { OutputClosed, write } from "./output/stdout.js";
import { addPr } from "./pr/command.js";
import { addRateLimit } from "./rate-limit/command.js";
import { addRelease } from "./release/command.js";

const FOOTER = `
Environment:
  GITHUB_TOKEN, GH_TOKEN    the token
  GITHUB_API_URL, GH_HOST   the server (default: GitHub.com)
  GH_REPO                   the repository (default: GITHUB_REPOSITORY)
  NO_COLOR                  turns colour off

Exit codes:
  0 done, 1 failed, 2 wrong usage or set-up, 3 not enough quota,
  4 checks still running at --timeout.
  deploy has its own: see "hubwright deploy --help".`;

/** Runs a command line, and gives its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  // The parser would not notice that its help or the version could not be written.
  let help = "";
  const program = new Command("hubwright")
    .description("GitHub's REST API, for scripts and CI.")
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride(exitWith(EXIT.usage))
    .configureOutput({
      writeOut: (text) => {
        help += text;
      },
      outputError: (text) => tell(text.replace(/^error: /, "")),
    })
    .addHelpText("after", FOOTER);
  for (const add of [addRateLimit, addChecks, addComment, addPr, addDeploy, addRelease, addApi]) add(program);
  program.commands.forEach(addConnectOptions);
  addFake(program);

  try {
    await program
      .parseAsync(withoutCarriageReturns(args), { from: "user" })
      .catch(endDryRun)
      .finally(() => help && write(help));
    return EXIT.ok;
  } catch (error) {
    if (error instanceof OutputClosed) return EXIT.ok;
    // The parser has already said what is wrong, or shown the help.
    if (error instanceof CommanderError) return error.exitCode;
    tell(messageOf(error));
    return exitCodeOf(error);
  } finally {
    clearStatus();
  }
}
