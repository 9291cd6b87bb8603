// `npm run check:size`: holds the bundles of the built package to their budgets.
import { clientSize, resourceSize } from "./bundle-size.js";

/**
 * Kilobytes, minified and gzipped. A resource counts with the connection. Each is a little over today's size, to show
 * growth. A jump usually means that a statement at a module's top level has kept unused code from being dropped.
 */
const BUDGETS = { Client: 200, Deployments: 75, Pulls: 75, Issues: 75, Search: 75, Releases: 80, Repos: 95 };

for (const [name, budget] of Object.entries(BUDGETS)) {
  const size = name === "Client" ? clientSize() : resourceSize(name);
  console.log(`${name}: ${size.toFixed(1)} KB of ${budget} KB${size > budget ? ", over its budget" : ""}`);
  if (size > budget) process.exitCode = 1;
}
