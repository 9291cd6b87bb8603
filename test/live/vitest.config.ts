import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { alias } from "../../vitest.config.js";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  resolve: { alias },
  test: {
    include: ["test/live/**/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 180_000,
    expect: { poll: { timeout: 120_000, interval: 10 } },
  },
});
