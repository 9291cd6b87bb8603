// Zod says whether a reply fits its model. When it does not, this walk says how, in the terms of
// the validation policy: zod's own issues cannot tell a missing field from a wrong one inside a
// union, and building them for a page full of drift costs several times the check itself.
import type { ValidationIssue } from "../errors/index.js";
import { oneLine } from "../support/text.js";
import { isRecord } from "../support/values.js";
import { type Definition, definitionOf, fieldsOf, optionFor } from "./definition.js";
import type { Schema } from "./shapes.js";

export interface Finding extends ValidationIssue {
  /** False for drift, which only `strict` refuses. */
  fatal: boolean;
}

interface WalkRules {
  /** The field of an envelope that holds its list. */
  itemsKey: string | undefined;
  /** Whether a field of the wrong JSON type counts as drift. The reply itself and its items never do. */
  wrongTypeIsDrift: boolean;
}

type Path = (string | number)[];
type Kind = ValidationIssue["kind"];

const IDENTITY_FIELDS = ["id", "number", "sha"];
const MOST_FINDINGS = 100;

/** Every way in which `data` differs from `schema`; the same difference in many items counts once. */
export function findDifferences(schema: Schema, data: unknown, rules: WalkRules): Finding[] {
  const walk = new Walk(rules);
  walk.value(schema, data);
  return [...walk.fatal.values(), ...walk.drift.values()];
}

/** A path as JavaScript would spell it: `[3].user.login`. */
export function formatPath(path: readonly PropertyKey[]): string {
  const steps = path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`));
  return oneLine(steps.join("").replace(/^\./, ""), 200);
}

class Walk {
  readonly fatal = new Map<string, Finding>();
  readonly drift = new Map<string, Finding>();
  readonly #path: Path = [];
  readonly #rules: WalkRules;

  constructor(rules: WalkRules) {
    this.#rules = rules;
  }

  value(schema: Schema, value: unknown, isRequired = true): void {
    const definition = definitionOf(schema);
    if (definition.type === "unknown") return;
    if (definition.type === "optional" || definition.type === "nullable") {
      const allowed = definition.type === "optional" ? undefined : null;
      if (value !== allowed) this.value(definition.innerType, value, isRequired && allowed === null);
    } else if (value === undefined) {
      this.#note("missing", "is missing", this.#isEssential());
    } else if (value === null) {
      this.#note("unexpected-null", "is null", isRequired && this.#isEssential());
    } else if (typeof value === "bigint" && !accepts(definition, "bigint") && accepts(definition, "number")) {
      this.#note("big-integer", "is above 2^53, so it arrives as a bigint", false);
    } else if (accepts(definition, typeOf(value))) {
      this.#inside(definition, value);
    } else {
      const fatal = !this.#rules.wrongTypeIsDrift || this.#isSubject(this.#path.length);
      this.#note("wrong-type", `should be ${typesOf(definition).join(" or ")}, but is ${typeOf(value)}`, fatal);
    }
  }

  #inside(definition: Definition, value: unknown): void {
    if (definition.type === "object") {
      this.#object(definition.shape, definition.catchall, value as Record<string, unknown>);
    } else if (definition.type === "array") {
      for (const [index, item] of (value as unknown[]).entries()) this.#step(index, definition.element, item);
    } else if (definition.type === "union") {
      this.#union(definition, value);
    } else if (definition.type === "enum" || definition.type === "literal") {
      const isKnown =
        definition.type === "enum"
          ? Object.hasOwn(definition.entries, value as string)
          : definition.values[0] === value;
      if (!isKnown) this.#note("unknown-value", `has the unknown value "${oneLine(value as string, 60)}"`, false);
    }
  }

  #object(shape: Record<string, Schema>, others: Schema | undefined, value: Record<string, unknown>): void {
    if (this.#isSubject(this.#path.length) && lacksAllRequired(shape, value)) {
      this.#note("missing", "has none of its required fields", true);
      return;
    }
    for (const key in shape) this.#step(key, shape[key] as Schema, value[key]);
    if (others === undefined) return;
    for (const key in value) if (!Object.hasOwn(shape, key)) this.#step(key, others, value[key]);
  }

  #union(union: Definition & { type: "union" }, value: unknown): void {
    const { options, discriminator: key } = union;
    const match =
      key === undefined
        ? options.find((option) => accepts(definitionOf(option), typeOf(value)))
        : optionFor(union, value);
    if (match) {
      this.value(match, value);
    } else if (isRecord(value)) {
      // An object of a kind that is newer than the model still has the fields that all kinds share.
      this.#object(commonFields(options, key), undefined, value);
    }
  }

  #step(key: string | number, schema: Schema, value: unknown): void {
    this.#path.push(key);
    this.value(schema, value);
    this.#path.pop();
  }

  /** Whether the first `length` steps of the path lead to the reply itself, or to an item of its list. */
  #isSubject(length: number): boolean {
    const [first, second] = this.#path;
    if (length === 1) return typeof first === "number";
    return length === 0 || (length === 2 && first === this.#rules.itemsKey && typeof second === "number");
  }

  /** Whether the reply is of no use without the value at the path. */
  #isEssential(): boolean {
    const { length } = this.#path;
    if (this.#isSubject(length)) return true;
    return this.#isSubject(length - 1) && IDENTITY_FIELDS.includes(this.#path[length - 1] as string);
  }

  #note(kind: Kind, message: string, fatal: boolean): void {
    const findings = fatal ? this.fatal : this.drift;
    if (findings.size >= MOST_FINDINGS) return;
    const sameness = `${this.#path.filter((step) => typeof step === "string").join(".")} ${message}`;
    if (!findings.has(sameness)) findings.set(sameness, { path: formatPath(this.#path), kind, message, fatal });
  }
}

function typeOf(value: unknown): string {
  return Array.isArray(value) ? "array" : typeof value;
}

function typesOf(definition: Definition): string[] {
  if (definition.type === "enum" || definition.type === "literal") return ["string"];
  if (definition.type !== "union") return [definition.type];
  return [...new Set(definition.options.flatMap((option) => typesOf(definitionOf(option))))];
}

function accepts(definition: Definition, type: string): boolean {
  return definition.type === type || typesOf(definition).includes(type);
}

function commonFields(options: Schema[], tagKey: string | undefined): Record<string, Schema> {
  const [first = {}, ...others] = options.map(fieldsOf);
  const inAll = ([key, schema]: [string, Schema]): boolean =>
    key === tagKey || others.every((fields) => fields[key] === schema);
  return Object.fromEntries(Object.entries(first).filter(inAll));
}

function lacksAllRequired(shape: Record<string, Schema>, value: Record<string, unknown>): boolean {
  let hasRequired = false;
  for (const key in shape) {
    if (definitionOf(shape[key] as Schema).type === "optional") continue;
    if (value[key] !== undefined) return false;
    hasRequired = true;
  }
  return hasRequired;
}
