// `npm run check:size`: holds a bundle of the built package to its budget.
import { bundleSize, ONE_RESOURCE } from "./bundle-size.js";

/** Kilobytes; about what `octokit` takes. */
const BUDGET = 44;

const size = bundleSize(ONE_RESOURCE);
console.log(`Repos and Connection, minified and gzipped: ${size.toFixed(1)} KB of ${BUDGET} KB.`);
process.exitCode = size <= BUDGET ? 0 : 1;
