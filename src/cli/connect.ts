import { withEnvironment } from "../client/environment.js";
import { type Hosts, resolveHosts } from "../client/hosts.js";
import { ArgumentError, Client, type ClientOptions, type Hooks } from "../index.js";
import { usageError } from "./exit.js";
import { duration } from "./output/layout.js";
import { tell } from "./output/stderr.js";

const hooks: Hooks = {
  onRateLimit({ willWait, secondary, resource, retryAfter }) {
    if (willWait) tell(`Waiting ${duration(retryAfter)} for the ${secondary ? "secondary" : resource} rate limit.`);
  },
  onDeprecation: ({ operation, sunset }) =>
    tell(`${operation} is deprecated${sunset ? `, and ends on ${sunset}` : ""}.`),
};

/** For a job of many steps, which warns of those that it had to leave out. The warnings include what `hooks` tell. */
export const WITH_WARNINGS: ClientOptions = {
  logger: { warn: (message) => tell(message.replace(/^hubwright: /, "")) },
};

/** A client for the environment's host and token, and where that host answers. */
export function connect(reporting: ClientOptions = { hooks }): { github: Client; hosts: Hosts } {
  try {
    const options = withEnvironment({ ...reporting, cache: false });
    return { github: new Client(options), hosts: resolveHosts(options) };
  } catch (error) {
    // The library's advice to pass an option is of no use on a command line.
    throw error instanceof ArgumentError
      ? usageError(error.message.replace(/, or pass "\w+"| Pass "\w+"\./, ""))
      : error;
  }
}
