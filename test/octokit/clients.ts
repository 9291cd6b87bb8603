import { getOctokit } from "@actions/github";
import { Octokit as Rest } from "@octokit/rest";
import { Octokit } from "octokit";
import { ProbotOctokit } from "probot";

export const TOKEN = "0000000000000000000000000000000000000001";

const quiet = { debug() {}, info() {}, warn() {}, error() {} };
/** The throttling plugin stays on, without its pauses of one to three seconds between writes. */
const unpaced = { key: () => ({ schedule: async (_options, work, ...args) => work(...args) }) };
export const throttle = { write: unpaced, notifications: unpaced, search: unpaced, retryAfterBaseValue: 1 };
export const common = { log: quiet, throttle, retry: { retryAfterBaseValue: 1 } };

type Make = (options: object, ...plugins: any[]) => any;

/** Each real client, made as its own docs make it. */
export const CLIENTS: [string, Make][] = [
  ["@octokit/rest", (options, ...plugins) => new (Rest.plugin(...plugins))({ auth: TOKEN, log: quiet, ...options })],
  [
    "octokit",
    (options, ...plugins) => new (Octokit.plugin(...plugins))({ auth: TOKEN, ...withHandlers(), ...options }),
  ],
  ["@actions/github", (options, ...plugins) => getOctokit(TOKEN, { log: quiet, ...options }, ...plugins)],
  [
    "Probot",
    (options, ...plugins) =>
      new (ProbotOctokit.plugin(...plugins))({ auth: { token: TOKEN }, ...withHandlers(), ...options }),
  ],
];

/** `octokit`'s own rule, which is to wait for a limit once. */
export function withHandlers() {
  const once = (_wait, { request }) => request.retryCount === 0;
  return { ...common, throttle: { ...throttle, onRateLimit: once, onSecondaryRateLimit: once } };
}
