import { createRequire } from "node:module";

interface Recording {
  method: string;
  path: string;
  status: number;
  headers: Record<string, string | number>;
  response: unknown;
}

const require = createRequire(import.meta.url);

/** The exchanges with GitHub that `@octokit/fixtures` recorded for a scenario. */
export function recordingsOf(scenario: string): [Recording, ...Recording[]] {
  return require(`@octokit/fixtures/scenarios/api.github.com/${scenario}/normalized-fixture.json`);
}

/** A `fetch` that answers from the recordings of `scenarios`, and opens no connection. */
export function playBack(...scenarios: string[]): (url: string, init: RequestInit) => Promise<Response> {
  const recordings = scenarios.flatMap(recordingsOf);
  return async (url, { method = "GET" }) => {
    const { pathname, search } = new URL(url);
    const found = recordings.find((one) => one.method === method.toLowerCase() && one.path === pathname + search);
    if (!found) throw new Error(`There is no recording of ${method} ${url}`);
    const headers = new Headers(
      Object.entries(found.headers).map(([name, value]): [string, string] => [name, String(value)]),
    );
    // It is the length of the body before the recording was normalised.
    headers.delete("content-length");
    return new Response(JSON.stringify(found.response), { status: found.status, headers });
  };
}
