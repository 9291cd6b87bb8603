// A seed file is a list of calls of the fake's own methods, so it can seed whatever a test in JavaScript can.
import { dirname } from "node:path";
import { checkNames, invalid } from "../../errors/arguments.js";
import { nearest } from "../../support/nearest.js";
import { isRecord } from "../../support/values.js";
import type { FakeGitHub, FakeGitHubOptions } from "../../testing/index.js";
import { messageOf, usageError } from "../exit.js";
import { readText } from "../input.js";
import { parseSeedJson } from "./seed-json.js";
import { locate, resolveValues, SeedError, type Sources } from "./seed-values.js";

/** Users keep these files, so each version that was ever released must stay readable. */
const VERSION = 1;
/** The fake's methods that connect to it, and seed nothing. */
const NOT_SEEDS = ["client", "fetch", "listen"];

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** A fake with all that the file at `path` asks for. */
export async function seededFake(Fake: typeof FakeGitHub, path: string): Promise<FakeGitHub> {
  const text = await readText(path);
  try {
    const { options = {}, steps = [] } = parseSeed(text);
    const fake = await locate("options", () => new Fake(options as FakeGitHubOptions));
    await runSteps(fake, steps, "steps", { folder: dirname(path), results: new Map() });
    return fake;
  } catch (error) {
    throw usageError(`In "${path}"${error instanceof SeedError ? `, at ${error.place}` : ""}: ${messageOf(error)}`);
  }
}

function parseSeed(text: string): Record<string, unknown> {
  const seed = parseSeedJson(text);
  if (!isRecord(seed)) throw new Error(`A seed must be an object, such as { "version": ${VERSION}, "steps": [] }.`);
  if (seed.version !== VERSION) {
    const isNewer = typeof seed.version === "number" && seed.version > VERSION;
    throw new Error(isNewer ? `Version ${seed.version} needs a newer hubwright.` : `It needs "version": ${VERSION}.`);
  }
  checkNames(seed, ["version", "options", "steps"], "field");
  return seed;
}

/** Each step calls one method of `target`, and then its own steps call the methods of what that gave. */
async function runSteps(target: unknown, steps: unknown, place: string, sources: Sources): Promise<void> {
  if (!Array.isArray(steps)) throw new SeedError(place, invalid("steps", "an array", steps).message);
  const known = methodsOf(target);
  for (const [index, step] of steps.entries()) {
    const here = `${place}[${index}]`;
    const { name, as, inner } = await locate(here, () => readStep(step, known));
    const given = await resolveValues(step[name], `${here}.${name}`, sources);
    const args = Array.isArray(step[name]) ? (given as unknown[]) : [given];
    // A method that takes one seed would drop the others in silence.
    if (args.length > 1 && isRecord(args[0])) {
      throw new SeedError(
        `${here}.${name}`,
        "An array holds the arguments of one call. Give each seed a step of its own.",
      );
    }
    const result = await locate(`${here}.${name}`, () => (target as Methods)[name]?.(...args));
    if (as !== undefined) sources.results.set(as, result);
    if (inner !== undefined) await runSteps(result, inner, `${here}.steps`, sources);
  }
}

function readStep(step: unknown, known: readonly string[]): { name: string; as: string | undefined; inner: unknown } {
  if (known.length === 0) throw new Error("What the step around this one gives has no methods, so it takes no steps.");
  if (!isRecord(step)) throw new Error(`A step must be an object, such as { "${known[0]}": … }.`);
  const { as, steps: inner, ...call } = step;
  if (as !== undefined && (typeof as !== "string" || !/^[\w-]+$/.test(as))) {
    throw new Error('"as" must be a name of letters, digits, "_" and "-".');
  }
  const [name, another] = Object.keys(call);
  const unknown = Object.keys(call).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    const guess = nearest(unknown, [...known, "as", "steps"]);
    const help = guess ? `Did you mean "${guess}"?` : `Known here: ${known.join(", ")}.`;
    throw new Error(`Unknown method "${unknown}". ${help}`);
  }
  if (name === undefined) throw new Error(`The step names no method. Known here: ${known.join(", ")}.`);
  if (another !== undefined) throw new Error(`"${name}" and "${another}" each need a step of their own.`);
  return { name, as, inner };
}

function methodsOf(target: unknown): string[] {
  if (typeof target !== "object" || target === null || Array.isArray(target)) return [];
  const names = [target, Object.getPrototypeOf(target) ?? {}].flatMap(Object.getOwnPropertyNames);
  return names.filter(
    (name) =>
      !(name in Object.prototype) && !NOT_SEEDS.includes(name) && typeof Reflect.get(target, name) === "function",
  );
}
