import { bearer } from "../client/config/auth.js";
import type { Connection } from "../client/connection.js";
import type { Credential } from "../client/contracts/credential.js";
import type { Operation } from "../client/contracts/operation.js";
import { ArgumentError, NotFoundError } from "../errors/index.js";
import { serverTime } from "../errors/limit-headers.js";
import type { AppPermissions } from "../models/generated/types/index.js";
import { oneLine } from "../support/text.js";
import { isRecord } from "../support/values.js";
import { AppJwt } from "./app-jwt.js";
import type { AppKey } from "./app-key.js";
import type { Subject } from "./app-routes.js";
import { fieldsOf, missingField } from "./reply-fields.js";
import { SharedWork } from "./shared-work.js";

/** What a token is limited to, in the request's own words. */
export interface Narrowing {
  repositories: string[] | undefined;
  repository_ids: number[] | undefined;
  permissions: AppPermissions | undefined;
}

/** An installation token. Its times are on the local clock, but worked out from the server's. */
export interface HeldToken extends Credential {
  token: string;
  installationId: number;
  permissions: AppPermissions;
  /** On the server's clock. */
  expiresAt: string;
  receivedAt: number;
  renewAt: number;
  /** 0 once it is refused or revoked. */
  usableUntil: number;
}

const CREATE_TOKEN: Operation = {
  id: "apps/create-installation-access-token",
  route: "POST /app/installations/{installation_id}/access_tokens",
  body: ["repositories", "repository_ids", "permissions"],
  // A token whose reply was lost does no harm.
  safe: true,
};

/** For a reply that names no end, as users' mocks often do not. */
const USUAL_LIFE = 60 * 60_000;
const RENEW_EARLY = 5 * 60_000;
/** Time for a request to arrive. */
const LAST_MOMENT = 30_000;
const MOST_REMEMBERED = 15_000;

/** One app's installations and their tokens, on one host. */
export class Installations {
  readonly jwt: AppJwt;
  readonly #issuer: string | number;
  /** By an account's login, or by a subject's path. */
  readonly #ids = new Map<string, number>();
  readonly #tokens = new Map<string, HeldToken>();
  readonly #lookups = new SharedWork<number>();
  readonly #renewals = new SharedWork<HeldToken>();
  readonly #asApp = new WeakMap<Connection, Connection>();

  constructor(key: AppKey) {
    this.jwt = new AppJwt(key);
    this.#issuer = key.issuer;
  }

  /** A token for the installation with this id, or for the one on this subject. */
  async token(connection: Connection, target: number | Subject, narrowing: Narrowing): Promise<HeldToken> {
    const wasKnown = typeof target !== "number" && this.#knownId(target) !== undefined;
    try {
      const id = typeof target === "number" ? target : await this.#find(connection, target);
      return await this.#tokenFor(connection, id, narrowing);
    } catch (cause) {
      if (!(cause instanceof NotFoundError)) throw cause;
      if (!wasKnown) {
        if (typeof target === "number" || target.otherwise === undefined) throw notInstalled(target, cause);
        return this.token(connection, target.otherwise, narrowing);
      }
      // An app that is installed anew gets another id.
      for (const key of [target.path, target.owner ?? ""]) this.#ids.delete(key);
      return this.token(connection, target, narrowing);
    }
  }

  #knownId({ path, owner }: Subject): number | undefined {
    return this.#ids.get(path) ?? this.#ids.get(owner ?? path);
  }

  async #find(connection: Connection, subject: Subject): Promise<number> {
    const known = this.#knownId(subject);
    if (known !== undefined) return known;
    const { path, owner } = subject;
    let own: Promise<number> | undefined;
    const lookUp = (): Promise<number> => {
      own ??= this.#lookups.run(path, () => this.#lookUp(connection, subject));
      return own;
    };
    // An account has one installation, so a look-up of any of its repositories may answer for this one.
    if (owner !== undefined) await Promise.allSettled([this.#lookups.run(owner, lookUp)]);
    return this.#knownId(subject) ?? lookUp();
  }

  async #lookUp(connection: Connection, { path, owner }: Subject): Promise<number> {
    const operation = { id: "apps/find-installation", route: `GET ${path}/installation` };
    const reply = await this.#connectionAsApp(connection).text(operation, {}).withResponse();
    const { id, account } = fieldsOf(reply.data);
    if (typeof id !== "number") throw missingField(reply, "id");
    // A repository that has moved answers with its new owner's installation.
    const isOwners = isRecord(account) && String(account.login).toLowerCase() === owner;
    remember(this.#ids, isOwners ? owner : path, id);
    return id;
  }

  async #tokenFor(connection: Connection, id: number, narrowing: Narrowing): Promise<HeldToken> {
    const key = JSON.stringify([id, narrowing]);
    const held = this.#tokens.get(key);
    if (held && Date.now() < Math.min(held.renewAt, held.usableUntil)) return held;
    return this.#renewals.run(key, async () => {
      try {
        return remember(this.#tokens, key, await this.#create(connection, id, narrowing));
      } catch (error) {
        if (!held || Date.now() >= held.usableUntil || error instanceof NotFoundError) throw error;
        connection.reporter.log("warn", () => `an installation token was not renewed, and stays in use: ${error}`);
        held.renewAt = Date.now() + LAST_MOMENT;
        return held;
      }
    });
  }

  async #create(connection: Connection, id: number, narrowing: Narrowing): Promise<HeldToken> {
    const params = { installation_id: id, ...narrowing };
    const reply = await this.#connectionAsApp(connection).text(CREATE_TOKEN, params).withResponse();
    const { token, expires_at, permissions } = fieldsOf(reply.data);
    if (typeof token !== "string" || token === "") throw missingField(reply, "token");
    const madeAt = serverTime(reply.headers, this.jwt.now());
    const hasEnd = typeof expires_at === "string" && !Number.isNaN(Date.parse(expires_at));
    const expiresAt = hasEnd ? expires_at : new Date(madeAt + USUAL_LIFE).toISOString();
    const life = Date.parse(expiresAt) - madeAt;
    const now = Date.now();
    const before = (margin: number): number => now + life - Math.min(margin, life / 2);
    return {
      ...bearer(token, "token"),
      identity: `installation:${id}`,
      // A narrowed token sees less, so it has entries of its own.
      principal: JSON.stringify(["installation", this.#issuer, id, narrowing]),
      token,
      installationId: id,
      permissions: isRecord(permissions) ? permissions : {},
      expiresAt,
      receivedAt: now,
      renewAt: before(RENEW_EARLY),
      usableUntil: before(LAST_MOMENT),
    };
  }

  #connectionAsApp(connection: Connection): Connection {
    const derived = this.#asApp.get(connection) ?? connection.derive(this.jwt);
    this.#asApp.set(connection, derived);
    return derived;
  }
}

/** Not a `NotFoundError`, which a yes-or-no method would take for its own "no". */
function notInstalled(target: number | Subject, cause: NotFoundError): ArgumentError {
  if (typeof target === "number") {
    return new ArgumentError("installationId", `The app has no installation ${target}. It may be uninstalled.`, {
      cause,
    });
  }
  const name = oneLine(target.path.replace(/^\/(repos|orgs|users)\/|^\//, ""), 200);
  return new ArgumentError(
    "auth",
    `The app is not installed on ${name}, or that does not exist. Install it, or choose another installation with forInstallation().`,
    { cause },
  );
}

function remember<T>(map: Map<string, T>, key: string, value: T): T {
  map.delete(key);
  map.set(key, value);
  if (map.size > MOST_REMEMBERED) map.delete(map.keys().next().value as string);
  return value;
}
