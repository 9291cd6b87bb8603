import { withEnvironment } from "../client/environment.js";
import { type Hosts, resolveHosts } from "../client/hosts.js";
import { ArgumentError, Client, type Hooks } from "../index.js";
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

/** A client for the environment's host and token, and where that host answers. */
export function connect(): { github: Client; hosts: Hosts } {
  try {
    const options = withEnvironment({ hooks, cache: false });
    return { github: new Client(options), hosts: resolveHosts(options) };
  } catch (error) {
    // The library's advice to pass an option is of no use on a command line.
    throw error instanceof ArgumentError
      ? usageError(error.message.replace(/, or pass "\w+"| Pass "\w+"\./, ""))
      : error;
  }
}
