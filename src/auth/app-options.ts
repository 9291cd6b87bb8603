import type { Connection } from "../client/connection.js";
import type { AuthStrategy } from "../client/contracts/auth.js";
import type { RepoRef } from "../client/request/repository.js";
import type { AppPermissions } from "../models/generated/types/index.js";
import type { Client } from "../sdk.js";

/**
 * Which installation an app acts as, and what its tokens may do. Give at most one of `installationId`,
 * `repo`, `org` and `user`. With none, each call uses the installation on the account that it names.
 */
export interface InstallationOptions {
  installationId?: number | string | undefined;
  /** Use the installation that has this repository. To limit the token to it, set `repositories` too. */
  repo?: RepoRef | undefined;
  org?: string | undefined;
  user?: string | undefined;
  /** Limits the token to these repositories, named without their owner. */
  repositories?: readonly string[] | undefined;
  /** Limits the token to these repositories. */
  repositoryIds?: readonly number[] | undefined;
  /** Limits the token to these permissions. */
  permissions?: AppPermissions | undefined;
}

export interface AppAuthOptions extends InstallationOptions {
  /** This or `clientId` is required. */
  appId?: number | string | undefined;
  /** Used in place of `appId` if both are given. */
  clientId?: string | undefined;
  /** The content of the app's `.pem` file, as it is or as a secret store has reshaped it. */
  privateKey: string | Uint8Array;
}

/** `Uint8Array<ArrayBuffer>`, which WebCrypto asks for, in a form that TypeScript before 5.7 can read too. */
type OwnBytes = ReturnType<Uint8Array["slice"]>;

/** The options of an app whose key stays in a key management service. */
export interface AppSignerOptions extends Omit<AppAuthOptions, "privateKey"> {
  /** Gives the RS256 signature of `bytes`, which are not yet hashed: RSASSA-PKCS1-v1_5 with SHA-256. */
  sign: (bytes: OwnBytes) => Uint8Array | ArrayBuffer | Promise<Uint8Array | ArrayBuffer>;
}

export interface InstallationToken {
  token: string;
  /** An ISO time, on GitHub's clock. */
  expiresAt: string;
  installationId: number;
  permissions: AppPermissions;
}

export interface AppAuth extends AuthStrategy {
  /**
   * The same app as one installation, or with narrower tokens. Options left out stay as they are.
   * It shares this strategy's tokens, so it is cheap to make one for each webhook.
   */
  forInstallation(options: InstallationOptions): AppAuth;
  /** The installation's token itself, for git or another tool. `client` gives the host and the network settings. */
  getToken(client: Client | Connection, options?: { signal?: AbortSignal | undefined }): Promise<InstallationToken>;
}
