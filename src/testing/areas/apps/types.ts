import type { AppPermissions, Installation } from "../../../index.js";
import type { Seed } from "../../seeding/types.js";
import type { WebhookSeed } from "../webhooks/types.js";

/** Its `user` owns the app. */
export interface AppSeed extends Seed {
  /** The app acts as this name with `[bot]` after it. */
  slug: string;
  /** Default: one that follows from the slug. */
  id?: number | undefined;
  /** An RSA key, in any form that `appAuth` takes. Default: one that the fake makes. */
  privateKey?: string | undefined;
  /** Default: to write in every area that the fake serves. */
  permissions?: AppPermissions | undefined;
}

export interface InstallationSeed extends Seed {
  /** Default: the fake's next id. */
  id?: number | undefined;
  /** Names without the owner. Default: all of the account's repositories, later ones too. */
  repositories?: readonly string[] | undefined;
}

/** A GitHub App that the fake knows. */
export interface FakeApp {
  id: number;
  client_id: string;
  /** Its bot's, such as `triage[bot]`. */
  login: string;
  privateKey: string;
  /** Installs it on a user or an organization. */
  install(account: string, seed?: InstallationSeed): Installation;
  /** Sends it the events of its installations from now on. */
  setWebhook(seed: WebhookSeed): void;
}
