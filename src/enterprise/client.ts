import { withEnvironment } from "../client/config/environment.js";
import type { Auth } from "../client/contracts/auth.js";
import type { ClientOptions } from "../client/contracts/options.js";
import { hasFields } from "../support/values.js";
import { EnterpriseAdmin } from "./enterprise-admin.js";
import { EnterpriseResources } from "./generated/resources.js";
import { type ManageOptions, manageConnection } from "./manage.js";

export interface EnterpriseClientOptions extends ClientOptions {
  /** Where Enterprise Server's `/manage/v1` is, and its own credentials. It never gets the client's. */
  manage?: ManageOptions | undefined;
}

/**
 * A `Client` that also has the operations of Enterprise Cloud and Enterprise Server.
 *
 * ```ts
 * const github = new EnterpriseClient(process.env.GITHUB_TOKEN);
 * for await (const event of github.enterpriseAdmin.getAuditLog({ enterprise: "acme" })) console.log(event.action);
 * ```
 */
export class EnterpriseClient extends EnterpriseResources {
  /** @internal esbuild renames a class that refers to itself. */
  static override readonly name: string = "EnterpriseClient";

  readonly #enterpriseAdmin: EnterpriseAdmin;

  constructor(options?: EnterpriseClientOptions);
  constructor(auth: Auth | undefined, options?: EnterpriseClientOptions);
  constructor(first?: Auth | EnterpriseClientOptions, second?: EnterpriseClientOptions) {
    super(withoutManage(first) as Auth | undefined, withoutManage(second));
    const options = (isOptions(first) ? first : second) ?? {};
    this.#enterpriseAdmin = new EnterpriseAdmin(this.connection, manageConnection(options.manage, options));
  }

  /** As `Client.fromEnv`. The option `manage` is never read from the environment. */
  static override fromEnv(options: EnterpriseClientOptions = {}): EnterpriseClient {
    return new EnterpriseClient(withEnvironment(options));
  }

  get enterpriseAdmin(): EnterpriseAdmin {
    return this.#enterpriseAdmin;
  }
}

function isOptions(argument: unknown): argument is EnterpriseClientOptions {
  return hasFields(argument) && !("authorize" in argument);
}

/** An argument as `Client` takes it, since that refuses an option which it does not know. */
function withoutManage<T>(argument: T): T {
  if (!isOptions(argument)) return argument;
  const { manage: _, ...options } = argument;
  return options as T;
}
