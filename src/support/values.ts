/** Whether `value` is what JSON calls an object. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** False for a Promise, a Map, a URL and the like, which would read as an object without fields. */
export function hasFields(value: unknown): value is Record<string, unknown> {
  const tag = tagOf(value);
  return tag === "Object" || tag === "Module";
}

/** A value's built-in class. Unlike `instanceof`, it is right under fake timers and in a sandbox too. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isDate(value: unknown): value is Date {
  return tagOf(value) === "Date";
}
