import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { ENTRIES } from "./scripts/build/entries.js";

/** Tests import the package by its name, and get its source. */
export const alias = Object.entries(ENTRIES).map(([name, source]) => ({
  find: new RegExp(name === "index" ? "^hubwright$" : `^hubwright/${name}$`),
  replacement: fileURLToPath(new URL(`src/${source}.ts`, import.meta.url)),
}));

export default defineConfig({
  resolve: { alias },
  test: {
    include: ["test/**/*.test.ts"],
    // These have commands of their own.
    exclude: [
      "test/live/**",
      "test/package/**",
      "test/programs/**",
      "test/redis/**",
      "test/runtimes/**",
      "test/typed-documents/**",
    ],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 30_000,
    // By default one core is left free, which is half of a small CI machine.
    maxWorkers: "100%",
  },
});
