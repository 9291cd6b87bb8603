import { defineConfig } from "vitest/config";
import { alias } from "../../vitest.config.js";

export default defineConfig({
  resolve: { alias },
  test: { include: ["test/typed-documents/*.test.ts"], setupFiles: ["test/support/setup.ts"], testTimeout: 300_000 },
});
