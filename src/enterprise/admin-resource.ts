import { isCloud } from "../client/config/hosts.js";
import type { Connection } from "../client/connection.js";
import type { Operation } from "../client/contracts/operation.js";
import { Resource } from "../resources/resource.js";
import { hasFields } from "../support/values.js";

/** A resource with operations that are not simply sent on the client's connection. */
export class AdminResource extends Resource {
  readonly #manage: Connection;

  constructor(connection: Connection, manage: Connection) {
    super(connection);
    this.#manage = manage;
  }

  /** @internal Sends the operations of `/manage/v1`. */
  protected get manage(): Connection {
    return this.#manage;
  }

  /** @internal Sends an enterprise's SCIM operations. Enterprise Server's paths do not name the enterprise. */
  protected get scim(): Pick<Connection, "call" | "list"> {
    const { connection } = this;
    const routed = (operation: Operation, params: unknown): Operation =>
      isCloud(connection.settings.hosts.api) || (hasFields(params) && "enterprise" in params)
        ? operation
        : { ...operation, route: operation.route.replace("/enterprises/{enterprise}", "") };
    return {
      call: (operation, params, options) => connection.call(routed(operation, params), params, options),
      list: (operation, params, options) => connection.list(routed(operation, params), params, options),
    };
  }
}
