// Which fields real replies always have, and which of those the fake's replies lack.
import { isRecord } from "../../src/support/values.js";
import type { Recording } from "../replay/recordings.js";

/** Every object in some replies, by its place, such as `.items[].user`. */
function objectsIn(replies: readonly Recording[]): Map<string, Record<string, unknown>[]> {
  const places = new Map<string, Record<string, unknown>[]>();
  const visit = (value: unknown, place: string): void => {
    if (Array.isArray(value)) for (const item of value) visit(item, `${place}[]`);
    else if (isRecord(value)) {
      if (!places.has(place)) places.set(place, []);
      places.get(place)?.push(value);
      for (const [name, field] of Object.entries(value)) visit(field, `${place}.${name}`);
    }
  };
  for (const { body } of replies) visit(body, "");
  return places;
}

export interface Field {
  /** Such as `.items[].user.login`. */
  path: string;
  /** Of the fake's objects at that place, how many there are and how many have it. */
  objects: number;
  present: number;
}

/** The fields that all real objects at a place have, for each place at which the fake has an object too. */
export function commonFields(real: readonly Recording[], fake: readonly Recording[]): Field[] {
  const own = objectsIn(fake);
  return [...objectsIn(real)].flatMap(([place, [first = {}, ...others]]) => {
    const objects = own.get(place) ?? [];
    const names = Object.keys(first).filter((name) => objects.length > 0 && others.every((other) => name in other));
    return names.map((name) => ({
      path: `${place}.${name}`,
      objects: objects.length,
      present: objects.filter((object) => name in object).length,
    }));
  });
}
