/**
 * - `standard` throws on a value of the wrong JSON type or a reply without its identity, and
 *   reports drift (an unknown enum value, an unexpected `null`, a missing field) to `onDrift`.
 * - `strict` throws on drift too.
 * - `off` checks only that the reply is JSON.
 */
export type ValidationMode = "standard" | "strict" | "off";
