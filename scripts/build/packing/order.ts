/** How far back gzip looks for text that it has seen. */
const WINDOW = 32_768;

interface Packed {
  text: string;
  /** The names that it uses. */
  builders: string[];
}

/** The models, each after those that it uses, and otherwise close to those that share its fields. */
export function inOrder(models: Map<string, Packed>): [name: string, Packed][] {
  const left = new Map(
    [...models].map(([name, model]) => [name, { ...model, words: [...new Set(model.text.match(/\w+/g))] }]),
  );
  const lastSeen = new Map<string, number>();
  const order: [string, Packed][] = [];
  let position = 0;

  /** The share of the words' letters that gzip would find, with nearer ones counting more. */
  const likeness = (words: string[]): number => {
    let [found, all] = [0, 1];
    for (const word of words) {
      all += word.length;
      found += word.length * Math.max(0, 1 - (position - (lastSeen.get(word) ?? -WINDOW)) / WINDOW);
    }
    return found / all;
  };

  while (left.size > 0) {
    const ready = [...left].filter(([, { builders }]) => !builders.some((name) => left.has(name)));
    if (ready.length === 0)
      throw new Error(`The build cannot pack models that contain themselves: ${[...left.keys()]}`);
    const scores = ready.map(([, { words }]) => likeness(words));
    const [name, { text, builders, words }] = ready[scores.indexOf(Math.max(...scores))] as (typeof ready)[number];
    left.delete(name);
    order.push([name, { text, builders }]);
    position += text.length;
    for (const word of words) lastSeen.set(word, position);
  }
  return order;
}
