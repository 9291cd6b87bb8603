import type { Connection } from "../client/connection.js";
import { checkMethods } from "../errors/arguments.js";

/** A group of GitHub's operations, on one connection. */
export class Resource {
  readonly #connection: Connection;

  constructor(connection: Connection) {
    // By shape, since it may come from the package's other copy.
    checkMethods("connection", connection, ["call", "list"]);
    this.#connection = connection;
  }

  /** @internal */
  protected get connection(): Connection {
    return this.#connection;
  }
}

/** Hands out one of each resource on a connection. */
export class ResourceCache extends Resource {
  readonly #made = new Map<unknown, Resource>();

  /** @internal */
  protected resource<T extends Resource>(Class: new (connection: Connection) => T): T {
    if (!this.#made.has(Class)) this.#made.set(Class, new Class(this.connection));
    return this.#made.get(Class) as T;
  }
}
