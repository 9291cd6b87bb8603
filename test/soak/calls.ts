import { type Client, GitHubError } from "hubwright";
import type { Ledger } from "./ledger.js";

export const KINDS = { read: 25, query: 10, walk: 15, "parallel walk": 10, POST: 20, PATCH: 10, PUT: 5, DELETE: 5 };

const QUERY = `query ($repos: Int) { viewer { repositories(first: $repos) { nodes {
  issues(first: 50) { nodes { labels(first: 5) { nodes { name } } } } } } } }`;

export interface SoakCall {
  id: string;
  kind: keyof typeof KINDS;
  github: Client;
  repo: string;
  signal: AbortSignal;
}

/** How a call ended. */
export interface Outcome {
  call: SoakCall;
  /** How long the repository's list was when the call began. */
  listed: number;
  result?: unknown;
  error?: unknown;
}

export async function perform(call: SoakCall, ledger: Ledger): Promise<Outcome> {
  const listed = ledger.labelsOf(call.repo).length;
  try {
    return { call, listed, result: await send(call) };
  } catch (error) {
    return { call, listed, error };
  }
}

async function send({ id, kind, github, repo, signal }: SoakCall): Promise<unknown> {
  const { issues } = github;
  const options = { signal, headers: { "x-soak-call": id } };
  switch (kind) {
    case "read":
      return (await issues.getLabel({ repo, name: "bug" }, options)).name;
    case "query":
      return (await github.graphql<{ call: string }>(QUERY, { repos: 1 + (Number(id) % 100) }, options)).call;
    case "walk": {
      const names = [];
      for await (const { name } of issues.listLabelsForRepo(repo, options)) names.push(name);
      return names;
    }
    case "parallel walk":
      return (await issues.listLabelsForRepo(repo, options).all({ concurrency: 3 })).map(({ name }) => name);
    case "POST":
      return (await issues.createLabel({ repo, name: id }, options)).name;
    case "PATCH":
      return (await issues.updateLabel({ repo, name: id, color: "ffffff" }, options)).name;
    case "PUT":
      return issues.lock({ repo, issue_number: 1 }, options);
    case "DELETE":
      return issues.deleteLabel({ repo, name: id }, options);
  }
}

/** The promise that a call broke, if any. It is judged after the run, when no request is still on its way. */
export function faultIn(
  { call: { id, kind, repo }, listed, result, error }: Outcome,
  ledger: Ledger,
): string | undefined {
  if (error !== undefined && !(error instanceof GitHubError)) return `ended in a foreign error: ${error}`;
  const applied = ledger.applied.get(id) ?? 0;
  const isOnceOnly = kind === "POST" || kind === "PATCH";
  if (isOnceOnly && applied > 1) return `was applied ${applied} times`;
  if (error) return applied > 0 && !error.outcomeUnknown ? `was applied, but its error denies it: ${error}` : undefined;

  if (Array.isArray(result)) {
    const list = ledger.labelsOf(repo);
    if (result.length < listed) return `gave ${result.length} of ${listed} items`;
    return result.every((name, index) => name === list[index]) ? undefined : "repeated or skipped an item";
  }
  if (kind === "query") return result === id ? undefined : `gave ${result}`;
  if (kind !== "read" && applied === 0) return "succeeded without being applied";
  return result === (kind === "read" ? "bug" : isOnceOnly ? id : undefined) ? undefined : `gave ${result}`;
}
