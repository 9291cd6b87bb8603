// Shows how much quota is left: first from a reply's headers, and then as GitHub tells it.
import { Client } from "hubwright";

const github = Client.fromEnv();
const { GITHUB_REPOSITORY: repo = "" } = process.env;

await github.repos.get(repo);

// No request. It is undefined on an Enterprise Server that has its limits off.
const core = github.rateLimit.current();
if (core) {
  console.log(`${core.remaining} of ${core.limit} requests left, for ${Math.ceil(core.resetsIn / 60_000)} minutes`);

  // One request, which costs no quota.
  const { resources } = await github.rateLimit.get();
  console.log(`${resources.search.remaining} of ${resources.search.limit} searches left`);
}
