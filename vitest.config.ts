import { fileURLToPath } from "node:url";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";
import { ENTRIES } from "./scripts/build/entries.js";

/** Tests import the package by its name, and get its source. */
const alias = Object.entries(ENTRIES).map(([name, source]) => ({
  find: new RegExp(name === "index" ? "^hubwright$" : `^hubwright/${name}$`),
  replacement: fileURLToPath(new URL(`src/${source}.ts`, import.meta.url)),
}));

function project(name: string, test: TestProjectInlineConfiguration["test"]): TestProjectInlineConfiguration {
  const common = { name, setupFiles: ["test/support/setup.ts"], experimental: { fsModuleCache: true } };
  return { resolve: { alias }, test: { ...common, ...test } };
}

// `npm test` runs the project "source". The others are slow or need other programs, and have commands of their own.
// `npx vitest run PATH` finds the project of any file.
export default defineConfig({
  test: {
    // By default one core is left free, which is half of a small CI machine.
    maxWorkers: "100%",
    projects: [
      project("source", {
        include: ["test/**/*.test.ts"],
        exclude: ["test/{cli,live,package,programs,redis,runtimes,typed-documents}/**"],
        testTimeout: 30_000,
      }),
      project("package", {
        include: ["test/{cli,package}/**/*.test.ts"],
        globalSetup: ["test/package/install.ts"],
        testTimeout: 120_000,
      }),
      project("live", {
        include: ["test/live/**/*.test.ts"],
        testTimeout: 180_000,
        expect: { poll: { timeout: 120_000, interval: 10 } },
      }),
      project("programs", {
        include: ["test/programs/*.test.ts"],
        setupFiles: ["test/support/loopback-only.ts"],
        // Most of the time goes by in the clients' own pauses between writes.
        sequence: { concurrent: true },
        testTimeout: 300_000,
        hookTimeout: 60_000,
      }),
      project("redis", {
        include: ["test/redis/**/*.test.ts"],
        fileParallelism: false,
        testTimeout: 60_000,
        hookTimeout: 60_000,
        expect: { poll: { timeout: 30_000, interval: 25 } },
      }),
      project("typed-documents", { include: ["test/typed-documents/*.test.ts"], testTimeout: 300_000 }),
    ],
  },
});
