const BRAND = Symbol.for("hubwright.error");

/** The root of every error that hubwright throws. */
export class GitHubError extends Error {
  // Each class spells out its name, because minifiers rename classes and `instanceof` relies on it.
  static override readonly name: string = "GitHubError";

  /** True when a write may have been applied despite the error. Look before you send it again. */
  outcomeUnknown = false;

  constructor(message: string, options?: { cause?: unknown }) {
    super(message, options);
    Object.defineProperties(this, {
      name: { value: new.target.name, writable: true, configurable: true },
      [BRAND]: { value: true },
    });
  }

  /** Also recognises errors from another copy of the package, such as the CommonJS one. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: `this` is the subclass on the right of `instanceof`
    return descendsFrom(value, this);
  }
}

function descendsFrom(value: unknown, target: { name: string; prototype: object }): boolean {
  if (typeof value !== "object" || value === null || !(BRAND in value)) return false;
  if (Object.prototype.isPrototypeOf.call(target.prototype, value)) return true;
  if (Object.prototype.isPrototypeOf.call(GitHubError.prototype, value)) return false;
  for (let link = Object.getPrototypeOf(value); link; link = Object.getPrototypeOf(link)) {
    if (link.constructor.name === target.name) return true;
  }
  return false;
}
