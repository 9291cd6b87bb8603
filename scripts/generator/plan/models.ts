import { isDeepStrictEqual } from "node:util";
import { type Shape, withNull } from "./shape.js";

/** The named models, gathered as the operations come to need them. */
export class Models {
  readonly #shapes = new Map<string, Shape>();
  readonly #renames: Record<string, string>;
  readonly #unusedRenames: Set<string>;

  constructor(renames: Record<string, string>) {
    this.#renames = renames;
    this.#unusedRenames = new Set(Object.keys(renames));
  }

  /** Names a shape, and gives the reference to it. Whether it may be null stays with the reference. */
  define(naturalName: string, { nullable, ...shape }: Shape): Shape {
    const name = this.#renames[naturalName] ?? naturalName;
    this.#unusedRenames.delete(naturalName);
    const existing = this.#shapes.get(name);
    if (existing && !isDeepStrictEqual(existing, shape)) {
      throw new Error(`Two models would be named ${name}. Rename one in modelNames`);
    }
    if (!existing) this.#shapes.set(name, shape);
    return withNull({ kind: "model", name }, nullable);
  }

  get(name: string): Shape {
    const shape = this.#shapes.get(name);
    if (shape === undefined) throw new Error(`There is no model ${name}`);
    return shape;
  }

  /** The shape itself, or that of the model it names. */
  resolve(shape: Shape): Shape {
    return shape.kind === "model" ? this.resolve(this.get(shape.name)) : shape;
  }

  checkRenamesUsed(): void {
    if (this.#unusedRenames.size > 0)
      throw new Error(`modelNames renames what is not there: ${[...this.#unusedRenames]}`);
  }
}
