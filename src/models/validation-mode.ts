/**
 * - `standard` throws on a value of the wrong JSON type or a reply without its identity, and
 *   reports drift (an unknown enum value, an unexpected `null`, a missing field) to `onDrift`.
 * - `report` is as `standard`, but takes a field of the wrong JSON type for drift too.
 * - `strict` throws on drift too.
 * - `off` checks only that the reply is JSON.
 */
export type ValidationMode = "standard" | "report" | "strict" | "off";
