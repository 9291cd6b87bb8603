import { expect, test } from "vitest";
import { runScript } from "../support/run-script.js";

test("a short soak breaks no promise, and then exits by itself", { timeout: 120_000 }, async () => {
  const { exit, output } = await runScript(new URL("main.ts", import.meta.url), ["--calls", "500"], 100_000);

  expect(output).toMatch(/^500 calls settled.*No promise was broken\.\n$/s);
  expect(exit).toBe(0);
});
