import { passwordAuthenticator } from "../client/config/basic.js";
import { rootUrl } from "../client/config/hosts.js";
import { Connection } from "../client/connection.js";
import type { Authenticator } from "../client/contracts/credential.js";
import type { ClientOptions } from "../client/contracts/options.js";
import { checkNames } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";

/** How to reach the Manage API of an Enterprise Server. */
export interface ManageOptions {
  /** The Management Console's origin, such as `https://git.example.com:8443`. */
  url: string;
  /** The root site administrator's password, or that of the Management Console user in `username`. */
  password: string;
  /** Default: `api_key`, which stands for the root site administrator. */
  username?: string | undefined;
}

const MISSING: Authenticator = {
  type: "basic",
  authorize() {
    throw new ArgumentError(
      "manage",
      'The Manage API has its own address and password. Give the client the option "manage": { url, password }.',
    );
  },
};

/**
 * A connection of its own for `/manage/v1`. It leaves out each option of the client that can carry a
 * credential (`auth`, `headers` and `ky`), and the cache, since the server's settings hold secrets.
 */
export function manageConnection(manage: ManageOptions | undefined, client: ClientOptions): Connection {
  const { baseUrl, userAgent, fetch, timeout, retry, allowWrite, validation, maxResponseBytes, hooks, logger, tracer } =
    client;
  const shared = { userAgent, fetch, timeout, retry, allowWrite, validation, maxResponseBytes, hooks, logger, tracer };
  if (manage === undefined)
    return new Connection({ ...shared, baseUrl, auth: MISSING, rateLimit: false, cache: false });

  checkNames(manage, ["url", "password", "username"], "manage option");
  const { url, password, username = "api_key" } = manage;
  return new Connection({
    ...shared,
    baseUrl: rootUrl("manage.url", url).replace(/(?<!\/)\/manage(\/v1)?$/, ""),
    auth: passwordAuthenticator(username, password),
    rateLimit: false,
    cache: false,
  });
}
