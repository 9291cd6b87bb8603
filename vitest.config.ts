import { createRequire } from "node:module";
import { resolve } from "node:path";
import { defineConfig, type TestProjectInlineConfiguration as Project } from "vitest/config";
import { ENTRIES } from "./scripts/build/entries.js";
import { bundledSource } from "./test/support/bundled-source.js";
import { moduleMockingTests, publicApiTests } from "./test/support/imports.js";

const SETUP = "test/support/setup.ts";
const OTHER_SUITES = "test/{cli,live,package,programs,redis,runtimes,typed-documents}/**";
const FAKE_COVERAGE = "test/testing/coverage.test.ts";

/** Tests import the package by its name. `fileOf` says which file they get for an entry point. */
function aliases(fileOf: (name: string, source: string) => string) {
  return Object.entries(ENTRIES).map(([name, source]) => ({
    find: new RegExp(name === "index" ? "^hubwright$" : `^hubwright/${name}$`),
    replacement: resolve(fileOf(name, source)),
  }));
}

const common = {
  setupFiles: [SETUP],
  testTimeout: 30_000,
  // Node loads these as they are, without Vitest's transform.
  server: { deps: { external: [/\/\.cache\/source-\d+\//, /\/dist\/esm\//] } },
};
// Vitest would give a test the ES build of graphql, which refuses the types of the copy that Node gives the fake.
const oneGraphql = { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve("graphql") };
const toSource = { alias: [...aliases((_, source) => `src/${source}.ts`), oneGraphql] };

function project(name: string, { globalSetup = [], ...test }: NonNullable<Project["test"]>): Project {
  return {
    resolve: toSource,
    plugins: [bundledSource],
    test: { ...common, name, globalSetup: ["test/support/bundled-source.ts", globalSetup].flat(), ...test },
  };
}

// `npm test` runs the projects whose names start with "source". The others are slow or need other programs, and have
// commands of their own. Each file is in one project, so `npx vitest run PATH` runs any of them.
const projects = [
  project("source", {
    include: ["test/**/*.test.ts"],
    exclude: [OTHER_SUITES, "test/testing/**", ...moduleMockingTests],
  }),
  {
    resolve: toSource,
    test: {
      ...common,
      name: "source:mocked",
      include: moduleMockingTests,
      exclude: [OTHER_SUITES, "test/testing/**"],
      // These tests load the source themselves, which is slow on a busy machine.
      testTimeout: 120_000,
    },
  },
  project("source:fake", {
    include: ["test/testing/**/*.test.ts"],
    exclude: [FAKE_COVERAGE],
    setupFiles: [SETUP, "test/testing/replies.ts"],
    globalSetup: ["test/testing/exercised.ts"],
  }),
  project("source:fake-coverage", {
    include: [FAKE_COVERAGE],
    // It reads what the fake's other tests have noted, so it runs last.
    sequence: { groupOrder: 1 },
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
];

// `npm run test:dist` runs the tests of the public API again, on the built package.
const onDist: Project = {
  resolve: { alias: aliases((name) => `dist/esm/${name}.js`) },
  test: { ...common, name: "dist", include: publicApiTests, exclude: [OTHER_SUITES, ...moduleMockingTests] },
};

export default defineConfig(({ mode }) => ({
  test: {
    // By default one core is left free, which is half of a small CI machine.
    maxWorkers: "100%",
    forceRerunTriggers: ["**/src/**"],
    // A project does not inherit the mode, by which the explorer chooses its number of schedules.
    projects: mode === "dist" ? [onDist] : projects.map((each) => ({ ...each, mode })),
  },
}));
