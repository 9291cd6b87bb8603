// `npm run build`: writes the package's ESM and CommonJS bundles, and their types, to dist.
import { rmSync } from "node:fs";
import { buildBundles } from "./bundles.js";
import { writeDeclarations } from "./declarations.js";

rmSync("dist", { recursive: true, force: true });
await buildBundles("dist");
writeDeclarations("dist");
