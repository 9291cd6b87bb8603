// Finds where a program hands a value from one call's reply to the next call's parameters.
import type { Method } from "./methods.js";
import type { Models } from "./models.js";
import { type Field, type ObjectShape, optionsOf, type Shape } from "./shape.js";

/** A field of a reply, and the parameter, or the part of one, that takes its value. */
export interface Handover {
  /** Such as `git.createTree.tree.mode`. */
  name: string;
  place: "path" | "query" | "body";
  given: Field;
  taken: Field;
}

/** A parameter is paired with the field of its name in the thing that its route names, or lists. */
export function findHandovers(methods: Method[], models: Models): Handover[] {
  const subjects = new Map<string, Shape>();
  for (const { endpoint, reply, isExtra } of methods) {
    const subject = reply.item ?? reply.body;
    if (endpoint.verb === "GET" && subject && !isExtra) subjects.set(endpoint.path, subject);
  }
  /** The thing at a path, and for `/issues/{issue_number}` also an item of `/issues`. */
  const subjectsAt = (path: string): (Shape | undefined)[] =>
    [path, path.replace(/\/\{[\w-]+\}$/, "")].map((at) => subjects.get(at));

  return methods.flatMap(({ resource, name: method, endpoint: { path }, request, reply }) =>
    [request.fields, ...request.alternatives].flatMap(Object.entries<Field>).flatMap(([name, taken]) => {
      const slot = `/{${name}}`;
      const place = path.includes(slot) ? "path" : request.body?.includes(name) ? "body" : "query";
      // A thread's `id` is the `thread_id` of the routes below it.
      const sources =
        place === "path"
          ? fieldsNamed(
              name.replace(/.*_(?=(id|number|name|sha|slug)$)/, ""),
              subjectsAt(path.split(slot)[0] + slot),
              models,
            )
          : sourcesOf(name.replace(/^new_/, ""), taken, [...subjectsAt(path), reply.item ?? reply.body], models);
      return sources.flatMap((given) =>
        withParts({ name: `${resource}.${method}.${name}`, place, given, taken }, models),
      );
    }),
  );
}

/** Lets a request's closed enum take the open enum that a reply gives for it. */
export function fitEnums(methods: Method[], models: Models): void {
  for (const { given, taken } of findHandovers(methods, models)) {
    const known = valuesOf(given.shape, models);
    for (const option of optionsOf(taken.shape, models)) {
      // An enum of one value tells a body's forms apart.
      if (option.kind !== "string" || !option.values || option.values.length < 2) continue;
      if (option.values.some((value) => known.includes(value))) option.takesReplies = true;
    }
  }
}

/** The known values of a reply's open enum. A tag is closed, and has none. */
export function valuesOf(shape: Shape, models: Models): string[] {
  return optionsOf(shape, models).flatMap((option) =>
    option.kind === "string" && !option.isTag ? (option.values ?? option.suggested ?? []) : [],
  );
}

/** The handover itself, and those of the fields that have one name on both sides. */
function withParts(handover: Handover, models: Models): Handover[] {
  const { name, given, taken } = handover;
  // A model that requests share with replies has the reply's types already.
  const parts = optionsOf(taken.shape).flatMap((option) =>
    option.kind === "object" ? Object.entries(option.fields) : [],
  );
  const inner = parts.flatMap(([key, field]) =>
    fieldsNamed(key, [given.shape], models).flatMap((source) =>
      withParts({ ...handover, name: `${name}.${key}`, given: source, taken: field }, models),
    ),
  );
  return optionsOf(taken.shape).some(({ kind }) => kind === "model") ? inner : [handover, ...inner];
}

/** A reply may hold objects one level deeper than the request does, as an environment's rules hold its `reviewers`. */
function sourcesOf(name: string, taken: Field, subjects: (Shape | undefined)[], models: Models): Field[] {
  const own = fieldsNamed(name, subjects, models);
  if (own.length > 0 || !optionsOf(taken.shape).some(({ kind }) => kind === "object")) return own;
  const inner = objectsIn(subjects, models).flatMap(({ fields }) => Object.values(fields).map(({ shape }) => shape));
  return fieldsNamed(name, inner, models);
}

function fieldsNamed(name: string, shapes: (Shape | undefined)[], models: Models): Field[] {
  return objectsIn(shapes, models).flatMap(({ fields }) => fields[name] ?? []);
}

function objectsIn(shapes: (Shape | undefined)[], models: Models): ObjectShape[] {
  return [...new Set(shapes)]
    .flatMap((shape) => (shape ? optionsOf(shape, models) : []))
    .filter((option) => option.kind === "object");
}
