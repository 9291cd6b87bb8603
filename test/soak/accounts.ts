import type { RateLimitUsage } from "hubwright";

/** One request, as the server counted it. */
export interface Entry {
  token: string;
  operation: string;
  charged: number;
  /** Whether its reply, if there is one, has the quota headers that show it was charged. */
  isShown: boolean;
  isUnchanged: boolean;
}

/** What a client met, as its hooks told it. */
export interface Seen {
  /** The places in the server's list of the requests whose replies arrived. */
  answered: Set<number>;
  timeouts: number;
}

export function operationOf(method: string, path: string): string {
  if (path === "/graphql") return "graphql";
  if (path === "/rate_limit") return "rate-limit/get";
  if (method === "GET") return path.endsWith("/labels") ? "issues/list-labels-for-repo" : "issues/get-label";
  return `issues/${{ POST: "create-label", PATCH: "update-label", PUT: "lock", DELETE: "delete-label" }[method]}`;
}

const total = (entries: Entry[]): number => entries.reduce((sum, { charged }) => sum + charged, 0);

/** Where a client's `usage()` differs from the server's count for its token. */
export function miscounts({ operations, quotas }: RateLimitUsage, token: string, all: Entry[], seen: Seen): string[] {
  const faults: string[] = [];
  const compare = (what: string, counted: number | undefined, expected: number, slack = 0) => {
    if (counted !== undefined && counted >= expected && counted <= expected + slack) return;
    faults.push(`usage() of ${token} has ${counted} as ${what}, and the server ${expected}`);
  };
  const own = all.filter((entry) => entry.token === token);
  const answered = all.filter((entry, index) => entry.isShown && seen.answered.has(index));
  for (const name of new Set([...own, ...operations].map(({ operation }) => operation))) {
    const row = operations.find(({ operation }) => operation === name);
    const named = (entries: Entry[]) => entries.filter(({ operation }) => operation === name);
    // On a busy machine, a request can time out before it has reached the server.
    compare(`requests of ${name}`, row?.requests, named(own).length, seen.timeouts);
    compare(`304s of ${name}`, row?.cached, named(answered).filter(({ isUnchanged }) => isUnchanged).length);
    compare(`spent by ${name}`, row?.spent, total(named(answered)));
  }
  // Nobody else spends points, so here the client must account for its lost replies too.
  const points = quotas.find(({ resource }) => resource === "graphql");
  compare("its points", points?.spent, total(own.filter(({ operation }) => operation === "graphql")));
  compare("the points of others", points?.spentByOthers, 0);
  return faults;
}
