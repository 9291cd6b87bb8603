import { expect, test, vi } from "vitest";

/** The name of each function of zod's that has been called. */
const calls = vi.hoisted(() => [] as string[]);

vi.mock("zod/mini", async (importOriginal) => {
  const watched = Object.entries(await importOriginal<object>()).map(([name, value]) => {
    const watch = (...args: unknown[]) => {
      calls.push(name);
      return value(...args);
    };
    return [name, typeof value === "function" && /^[a-z]/.test(name) ? watch : value];
  });
  return Object.fromEntries(watched);
});

test("no schema is built until a reply needs it, and then only once", async () => {
  const { Client } = await import("hubwright");
  await import("hubwright/models");
  const github = new Client({ fetch: async () => Response.json({ name: "Node", source: "node_modules/" }) });
  const accessors = Object.getOwnPropertyNames(Object.getPrototypeOf(Client.prototype));
  expect(accessors.filter((name) => typeof (github as any)[name] === "object").length).toBeGreaterThan(40);
  expect(calls).toEqual([]);

  await github.gitignore.getTemplate({ name: "Node" });
  await github.gitignore.getTemplate({ name: "Node" });
  expect(calls.filter((name) => name !== "validate")).toEqual(["string", "object"]);
});
