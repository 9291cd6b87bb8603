import { type Command, InvalidArgumentError, Option } from "commander";
import { dryRunOption } from "../dry-run.js";
import { usageError } from "../exit.js";
import { collect, nonEmpty, wholeNumber } from "../input.js";
import { write } from "../output/stdout.js";
import { repoOption } from "../repository.js";
import { callMethod } from "./call-method.js";
import { callRoute, type RouteFlags } from "./call-route.js";
import { generalHelp, methodHelp, resourceHelp } from "./help.js";
import { allMethods, findMethod, fullName, methodsOf, methodWithId } from "./methods.js";
import { parseAssignments } from "./params.js";

interface Flags extends RouteFlags {
  help?: true;
}

const ROUTE_HEADING = "Options for a route, as in gh api:";

export function addApi(program: Command): void {
  const command = program
    .command("api")
    .summary("call any method or route")
    .description("Calls any method or route. A reply is printed as JSON, and a method's list as JSON Lines.")
    .usage("[options] <resource.method | operation/id | route> [owner/name] [name=value...]")
    .argument("[method]")
    .argument("[name=value...]")
    .addOption(repoOption())
    .option("--limit <n>", "stop after this many items of a list", limit)
    .option("--stable", "skip no item of a list that changes meanwhile")
    .option("-i, --include", "print the reply's status and headers first")
    .option("--raw", "write text and files unchanged, even to a terminal or an Actions log")
    .addOption(dryRunOption())
    // The built-in option would not wait to see which method it is asked about.
    .helpOption(false)
    .option("-h, --help", "show this, a resource's methods, or a method's parameters")
    .addHelpText("after", generalHelp)
    .action(api);
  const asGiven = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  for (const option of [
    new Option("-X, --method <verb>", "the verb (default: GET, or POST with -f, -F or --input)").argParser(nonEmpty),
    new Option("-f, --raw-field <name=text>", "a field that is text").argParser(asGiven),
    new Option("-F, --field <name=value>", "a field that may be an integer, true, false, null or @FILE").argParser(
      asGiven,
    ),
    new Option("-H, --header <name:value>", "a header").argParser(collect),
    new Option("--input <file>", "the whole body; - is stdin").argParser(nonEmpty),
    new Option("--paginate", "print every page"),
  ]) {
    command.addOption(option.helpGroup(ROUTE_HEADING));
  }
}

async function api(name: string | undefined, args: string[], flags: Flags, command: Command): Promise<void> {
  if (name === undefined) return command.help({ error: !flags.help });
  const routeFlag = command.options.find(
    (option) => option.helpGroupHeading === ROUTE_HEADING && option.attributeName() in flags,
  );
  const isKnownRoute = name === "graphql" || allMethods().some(({ route }) => route?.endsWith(` /${name}`));
  const isDotted = /^[\w-]*\.[\w.-]*$/.test(name);
  // A few names, such as `search/code`, are both an id and a route.
  const method = isDotted ? findMethod(name) : routeFlag && isKnownRoute ? undefined : methodWithId(name);
  const isWord = /^[\w-]*$/.test(name);
  if (flags.help) return method || isWord ? write(method ? methodHelp(method) : resourceHelp(name)) : command.help();
  if (isWord && !isKnownRoute) {
    const [first] = methodsOf(name).map(fullName);
    throw usageError(`Name a method, such as ${first}. See "hubwright api ${name} --help".`);
  }

  // Further on, such a word is more likely the rest of a value that lacks its quotes.
  const bare = args[0]?.includes("/") && !args[0].includes("=") ? args[0] : undefined;
  if (bare && flags.repo !== undefined) throw usageError(`Give either --repo or ${bare}.`);
  const assignments = parseAssignments(args.slice(bare ? 1 : 0));
  const withRepo = bare ? { ...flags, repo: bare } : flags;
  if (!method) return callRoute(name, assignments, withRepo);
  if (routeFlag) throw usageError(`${routeFlag.long} is for a route, and ${name} is a method, which takes name=value.`);
  return callMethod(method, assignments, withRepo);
}

function limit(value: string): number {
  if (wholeNumber(value) === 0) throw new InvalidArgumentError("It must be above 0.");
  return Number(value);
}
