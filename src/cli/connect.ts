import { withEnvironment } from "../client/config/environment.js";
import { resolveHosts } from "../client/config/hosts.js";
import type { Hosts } from "../client/contracts/hosts.js";
import { Client, type Hooks } from "../index.js";
import { duration } from "./output/layout.js";
import { tell } from "./output/stderr.js";

/** A client for the environment's host and token, and where that host answers. */
export function connect(hooks?: Hooks): { github: Client; hosts: Hosts } {
  const options = withEnvironment({ logger: { warn }, cache: false, hooks });
  return { github: new Client(options), hosts: resolveHosts(options) };
}

function warn(message: string): void {
  // The error that follows says the same, and a failure is one line.
  if (message.endsWith("rate limit; giving up")) return;
  tell(message.replace(/^hubwright: /, "").replace(/(?<=waiting )(\d+) ms$/, (_, time) => duration(Number(time))));
}
