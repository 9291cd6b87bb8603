import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { alias } from "../../vitest.config.js";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  resolve: { alias },
  test: {
    include: ["test/programs/*.test.ts"],
    setupFiles: ["test/support/loopback-only.ts"],
    // Most of the time goes by in the clients' own pauses between writes.
    sequence: { concurrent: true },
    testTimeout: 300_000,
    hookTimeout: 60_000,
  },
});
