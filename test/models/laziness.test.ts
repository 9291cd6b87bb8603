import { expect, test, vi } from "vitest";

/** The type of each zod schema that has been built. */
const built = vi.hoisted(() => [] as string[]);

vi.mock("zod/v4/core", async (importOriginal) => {
  const construct = (Schema: any, [definition]: any[]) => {
    built.push(definition.type);
    return new Schema(definition);
  };
  const watched = Object.entries(await importOriginal<object>()).map(([name, value]) => [
    name,
    name.startsWith("$Zod") ? new Proxy(value, { construct }) : value,
  ]);
  return Object.fromEntries(watched);
});

test("no schema is built until a reply needs it, and then only once", async () => {
  const { Client } = await import("hubwright");
  await import("hubwright/models");
  const github = new Client({ fetch: async () => Response.json({ name: "Node", source: "node_modules/" }) });
  const accessors = Object.getOwnPropertyNames(Object.getPrototypeOf(Client.prototype));
  expect(accessors.filter((name) => typeof (github as any)[name] === "object").length).toBeGreaterThan(40);
  expect(built).toEqual([]);

  await github.gitignore.getTemplate({ name: "Node" });
  await github.gitignore.getTemplate({ name: "Node" });
  expect(built).toEqual(["string", "object"]);
});
