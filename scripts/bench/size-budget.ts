// `npm run check:size`: holds the bundles of the built package to their budgets.
import { resourceSize } from "./bundle-size.js";

/**
 * Kilobytes, minified and gzipped, with the connection. Each is a little over today's size, to show growth.
 * A jump usually means that a statement at a module's top level has kept unused code from being dropped.
 */
const BUDGETS = { Deployments: 44, Pulls: 45, Issues: 48, Search: 49, Releases: 58, Repos: 61 };

for (const [name, budget] of Object.entries(BUDGETS)) {
  const size = resourceSize(name);
  console.log(`${name}: ${size.toFixed(1)} KB of ${budget} KB${size > budget ? ", over its budget" : ""}`);
  if (size > budget) process.exitCode = 1;
}
