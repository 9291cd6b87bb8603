import { compareNames, groupBy, pascalCase } from "../names.js";
import type { Method } from "./methods.js";
import type { Models } from "./models.js";
import { modelsIn, type Shape } from "./shape.js";

/** A model that is named after no topic is common once this many reach it. */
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
  const topics = new Map(groupBy(uses, ({ name }) => name).map(([name, all]) => [name, chooseTopic(name, all)]));
  breakCircles(topics, models);
  return topics;
}

/** While the topics' files would import each other in a circle, makes common the fewest models that end one import. */
function breakCircles(topics: Map<string, string>, models: Models): void {
  const partsOf = (name: string): string[] => modelsIn(models.get(name));
  for (;;) {
    const imports = [...topics].flatMap(([name, from]) =>
      partsOf(name).flatMap((part) =>
        topics.get(part) === from ? [] : { from, to: topics.get(part) as string, part },
      ),
    );
    const importedBy = (topic: string): string[] => imports.filter(({ from }) => from === topic).map(({ to }) => to);
    const inCircles = imports.filter(({ from, to }) => reachable([to], importedBy).includes(from));
    const [fewest] = groupBy(inCircles, ({ from, to }) => `${from} ${to}`)
      .map(([, own]) => own.map(({ part }) => part))
      .map((parts) => reachable(parts, partsOf).filter((name) => topics.get(name) !== "common"))
      .filter((names) => names.length > 0)
      .sort((a, b) => a.length - b.length);
    if (fewest === undefined) return;
    for (const name of fewest) topics.set(name, "common");
  }
}

function reachable(start: string[], next: (name: string) => string[]): string[] {
  const found = new Set(start);
  for (const name of found) for (const other of next(name)) found.add(other);
  return [...found];
}

function chooseTopic(name: string, uses: { topic: string; depth: number }[]): string {
  const topics = groupBy(uses, ({ topic }) => topic).map(([topic]) => topic);
  // The last match is the longest: `CopilotSpace` is of copilot-spaces, and not of copilot.
  const namesake = topics.findLast((topic) => name.startsWith(pascalCase(topic.replace(/e?s$/, ""))));
  if (namesake) return namesake;
  if (topics.length >= COMMON_FROM) return "common";
  const least = Math.min(...uses.map(({ depth }) => depth));
  const nearest = groupBy(
    uses.filter(({ depth }) => depth === least),
    ({ topic }) => topic,
  );
  nearest.sort(([a, first], [b, second]) => second.length - first.length || compareNames(a, b));
  return nearest[0]?.[0] as string;
}
