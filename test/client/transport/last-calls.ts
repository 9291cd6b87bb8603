// Ends calls in every way that could leave a timer or a socket behind, and then has to exit by itself.
import { Connection } from "hubwright";

const github = new Connection("a-token", {
  baseUrl: process.argv[2],
  timeout: 60_000,
  retry: { baseDelay: 100_000, maxDelay: 100_000 },
  maxResponseBytes: 16 * 1024 * 1024,
});
const endings: string[] = [];

async function call(route: string, signal?: AbortSignal): Promise<void> {
  const ending = github.request(route, {}, { signal }).then(
    () => "result",
    (error) => error.name,
  );
  endings.push(await ending);
}

function soon(): AbortSignal {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 150);
  return controller.signal;
}

const before = process.memoryUsage.rss();
await call("GET /bomb");
await call("GET /thing");
await call("POST /thing");
for (const path of ["/stall", "/fail", "/limit"]) await call(`GET ${path}`, soon());
console.log(JSON.stringify({ endings, grewBy: process.resourceUsage().maxRSS * 1024 - before }));
