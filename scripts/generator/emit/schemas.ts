import { camelCase } from "../names.js";
import { ownFields, type Shape } from "../plan/shape.js";
import { propertyName } from "./source.js";

/** The name of the function that gives a model's schema. */
export function modelFunction(name: string): string {
  return `${camelCase(name)}Model`;
}

/** The expression that builds a shape's schema, with `src/models/shapes.ts` imported as `s`. */
export function schemaOf(shape: Shape): string {
  return shape.nullable ? `s.nullable(${bareSchema(shape)})` : bareSchema(shape);
}

function bareSchema(shape: Shape): string {
  switch (shape.kind) {
    case "unknown":
    case "boolean":
      return `s.${shape.kind}()`;
    case "number":
      return shape.big ? "s.either(s.number(), s.bigint())" : "s.number()";
    case "string":
      if (shape.values === undefined) return "s.string()";
      return `s.${shape.isTag ? "tag" : "known"}(${shape.values.map((value) => JSON.stringify(value))})`;
    case "array":
      return `s.array(${schemaOf(shape.item)})`;
    case "object": {
      const fields = Object.entries(ownFields(shape)).map(([name, field]) => {
        const schema = schemaOf(field.shape);
        return `\n${propertyName(name)}: ${field.required ? schema : `s.optional(${schema})`}`;
      });
      if (shape.extends) return `s.extend(${modelFunction(shape.extends.model)}(), {${fields}})`;
      return `s.object({${fields}}${shape.others ? `, ${schemaOf(shape.others)}` : ""})`;
    }
    case "model":
      return `${modelFunction(shape.name)}()`;
    case "tagged":
      return `s.tagged(${JSON.stringify(shape.key)}, ${shape.options.map(schemaOf)})`;
    case "either":
      return `s.either(${shape.options.map(schemaOf)})`;
  }
}
