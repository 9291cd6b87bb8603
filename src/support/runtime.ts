/** The runtime that this is. Bun, Deno and workerd can all pose as Node. */
export function runtime(): "node" | "bun" | "other" {
  if ("Bun" in globalThis) return "bun";
  const isOther = "Deno" in globalThis || "FixedLengthStream" in globalThis || !globalThis.process?.versions?.node;
  return isOther ? "other" : "node";
}
