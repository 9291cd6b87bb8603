import { compareNames, groupBy } from "../names.js";
import type { Method } from "./methods.js";
import type { Models } from "./models.js";
import { modelsIn, type Shape } from "./shape.js";

/** A model that no method gives directly is common once this many topics reach it. */
const COMMON_FROM = 6;

/** The models that the methods need, each with its topic: the part of GitHub's docs that is nearest to it. */
export function assignTopics(methods: Method[], models: Models): Map<string, string> {
  const uses: { name: string; topic: string; depth: number }[] = [];
  for (const { endpoint, request, reply } of methods) {
    const fields = [request.fields, ...request.alternatives].flatMap((form) => Object.values(form));
    const roots = [reply.body, reply.item, reply.starItem, ...fields.map((field) => field.shape)];
    const seen = new Set<string>();
    let level = roots.filter((root): root is Shape => root !== undefined).flatMap(modelsIn);
    for (let depth = 0; level.length > 0; depth++) {
      const fresh = [...new Set(level)].filter((name) => !seen.has(name));
      for (const name of fresh) {
        seen.add(name);
        uses.push({ name, topic: endpoint.spec["x-github"].category, depth });
      }
      level = fresh.flatMap((name) => modelsIn(models.get(name)));
    }
  }
  return new Map(groupBy(uses, ({ name }) => name).map(([name, all]) => [name, chooseTopic(all)]));
}

function chooseTopic(uses: { topic: string; depth: number }[]): string {
  const least = Math.min(...uses.map(({ depth }) => depth));
  const nearest = groupBy(
    uses.filter(({ depth }) => depth === least),
    ({ topic }) => topic,
  );
  const reach = least === 0 ? nearest.length : new Set(uses.map(({ topic }) => topic)).size;
  if (reach >= COMMON_FROM) return "common";
  nearest.sort(([a, first], [b, second]) => second.length - first.length || compareNames(a, b));
  return nearest[0]?.[0] as string;
}
