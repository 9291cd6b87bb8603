import type { Connection } from "../client/connection.js";
import type { ApiRequest } from "../client/contracts/api-request.js";
import type { Authenticator, Credential, Refusal } from "../client/contracts/credential.js";
import { describeRequest } from "../client/observers/reporter.js";
import { checkMethods, checkNames } from "../errors/arguments.js";
import { ArgumentError } from "../errors/index.js";
import { orAbort } from "../support/wait.js";
import { readSigner } from "./app-key.js";
import type { AppAuth, AppAuthOptions, AppSignerOptions } from "./app-options.js";
import { credentialFor, pathOf, subjectOfCall } from "./app-routes.js";
import { idField, optionalCode } from "./fields.js";
import { CHOICE_NAMES, type Choice, readChoice } from "./installation-choice.js";
import { type HeldToken, Installations } from "./installations.js";

/** A new token can be refused for about five seconds, until it has reached all of GitHub's servers. */
const SETTLING_TIME = 5500;
const SETTLING_STEP = 1000;

/** Signs in as a GitHub App whose key is kept elsewhere, such as in a key management service. */
export function appAuth(options: AppSignerOptions): AppAuth;
/**
 * Signs in as a GitHub App: with a JWT on the app's own routes, and with an installation token on the rest.
 *
 * ```ts
 * const github = new Client(appAuth({ clientId, privateKey }));
 * await github.repos.get("acme/widget"); // finds the installation on acme
 * ```
 */
export function appAuth(options: AppAuthOptions): AppAuth;
export function appAuth(options: AppAuthOptions | AppSignerOptions): AppAuth {
  checkNames(options, ["appId", "clientId", "privateKey", "sign", ...CHOICE_NAMES], "option");
  const key = { issuer: readIssuer(options), sign: readSigner(options) };
  const byHost = new Map<string, Installations>();
  const installationsOn = ({ settings }: Connection): Installations => {
    const installations = byHost.get(settings.hosts.api) ?? new Installations(key);
    byHost.set(settings.hosts.api, installations);
    return installations;
  };
  return strategy(installationsOn, readChoice(options));
}

function readIssuer({ appId, clientId }: AppAuthOptions | AppSignerOptions): string | number {
  const id = optionalCode("clientId", clientId) ?? (typeof appId === "string" ? optionalCode("appId", appId) : appId);
  if (id === undefined) throw new ArgumentError("appId", 'Give the app\'s "appId" or its "clientId".');
  // `appId` and `clientId` each accept either kind of id. GitHub wants an app id as a number.
  return typeof id === "string" && /\D/.test(id) ? id : idField("appId", id);
}

function strategy(
  installationsOn: (connection: Connection) => Installations,
  choice: Choice,
): AppAuth & Authenticator<Connection> {
  const signers = new WeakMap<Credential, Installations>();
  const revoking = new WeakMap<ApiRequest, HeldToken>();
  const renewed = new WeakSet<ApiRequest>();

  function tokenFor(connection: Connection, path: string, what: string): Promise<HeldToken> {
    const target = choice.target?.(connection.settings.hosts) ?? subjectOfCall(path);
    if (target === undefined) {
      throw new ArgumentError(
        "installationId",
        `${what} names no repository or account, so the app's installation is unknown. ` +
          'Give "installationId", "repo", "org" or "user" to appAuth() or to forInstallation().',
      );
    }
    return installationsOn(connection).token(connection, target, choice.narrowing);
  }

  async function authorize(request: ApiRequest, connection: Connection): Promise<Credential | undefined> {
    const path = pathOf(request.listUrl ?? request.url, connection.settings.hosts);
    const kind = credentialFor(path);
    if (kind === "none") return undefined;
    const name = request.operation.name ?? describeRequest(request);
    if (kind === "client-secret") {
      throw new ArgumentError("auth", `${name} takes the app's client secret. Use oauthAppAuth().`);
    }
    if (kind === "jwt") {
      const installations = installationsOn(connection);
      const credential = await installations.jwt.authorize();
      signers.set(credential, installations);
      return credential;
    }
    const held = revoking.get(request) ?? (await tokenFor(connection, path, name));
    if (request.method === "DELETE" && path === "/installation/token") {
      // Other calls get a new token from here on, but a retry of this one must revoke the same token.
      held.usableUntil = 0;
      revoking.set(request, held);
    }
    return held;
  }

  function recover(refusal: Refusal): number | undefined {
    const { request, credential, count } = refusal;
    const signer = signers.get(credential);
    if (signer) return signer.jwt.recover(refusal);
    const held = credential as HeldToken;
    const settling = held.receivedAt + SETTLING_TIME - Date.now();
    if (settling > 0) return Math.min(count * SETTLING_STEP, settling + SETTLING_STEP);
    held.usableUntil = 0;
    if (renewed.has(request) || revoking.has(request)) return undefined;
    renewed.add(request);
    return 0;
  }

  return {
    type: "app",
    authorize,
    recover,
    ...(choice.target === undefined && { probe: { id: "apps/get-authenticated", route: "GET /app" } }),
    forInstallation(options) {
      checkNames(options, CHOICE_NAMES, "option");
      return strategy(installationsOn, readChoice(options, choice));
    },
    async getToken(client, options = {}) {
      checkMethods("client", client, ["request"]);
      checkNames(options, ["signal"], "option");
      options.signal?.throwIfAborted();
      const connection = (client as unknown as { connection?: Connection }).connection ?? (client as Connection);
      const held = await orAbort(tokenFor(connection, "", "getToken()"), options.signal);
      const { token, expiresAt, installationId, permissions } = held;
      return { token, expiresAt, installationId, permissions: { ...permissions } };
    },
  };
}
