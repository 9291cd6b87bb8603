// `npm run build`: writes the package's ESM and CommonJS bundles, and their types, to dist.
import { rmSync } from "node:fs";
import { buildBundles } from "./bundles.js";
import { writeDeclarations } from "./declarations.js";
import { writeInventory } from "./inventory.js";

rmSync("dist", { recursive: true, force: true });
writeInventory("dist", await buildBundles("dist"));
writeDeclarations("dist");
