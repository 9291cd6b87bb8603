import { readPrivateKey } from "../../../auth/private-key.js";
import { invalid } from "../../../errors/arguments.js";
import { ArgumentError } from "../../../errors/index.js";
import type { Installation } from "../../../index.js";
import { checkText } from "../../../resources/jobs/job.js";
import { builtin } from "../../../support/builtins.js";
import { orArgumentError, type Seeder } from "../../seeding/seeder.js";
import { sameName } from "../../state/repository.js";
import { webhookFields } from "../webhooks/seeds.js";
import { newWebhook } from "../webhooks/state.js";
import { emitInstallation } from "./events.js";
import { everyPermission, isGranted } from "./permissions.js";
import { type AppRecord, appIdOf, appOfBot, appsOf, botOf, type Grants, installationsOf } from "./state.js";
import type { AppSeed, FakeApp, InstallationSeed } from "./types.js";
import { installationView } from "./views.js";

/** A key takes long to make, so all fakes share them: the first app of each gets the first key, and so on. */
const madeKeys: string[] = [];

function madeKey(index: number): string {
  const node = builtin("node:crypto");
  if (!node)
    throw new ArgumentError("privateKey", 'This runtime cannot make a key at once. Give the app a "privateKey".');
  madeKeys[index] ??= String(
    node.generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ type: "pkcs1", format: "pem" }),
  );
  return madeKeys[index];
}

function checkId(id: number, others: { id: number }[]): void {
  if (!Number.isSafeInteger(id) || id < 1 || others.some((other) => other.id === id)) {
    throw invalid("id", "a whole number that is not taken", id);
  }
}

export function seedApp(seeder: Seeder, seed: AppSeed): FakeApp {
  const context = seeder.begin(seed, ["slug", "id", "privateKey", "permissions"]);
  const { world, now } = context;
  const { slug, permissions = everyPermission() } = seed;
  const login = botOf(seed);
  if (typeof slug !== "string" || !/^[\w-]+$/.test(slug) || appOfBot(world, login)) {
    throw invalid("slug", 'a name such as "triage" that no other app has', slug);
  }
  const { id = appIdOf(world, login), privateKey = madeKey(appsOf(world).length) } = seed;
  checkId(id, appsOf(world));
  const grants = { metadata: "read", ...permissions } as Grants;
  if (!Object.keys(grants).every((name) => isGranted(grants, name, "read"))) {
    throw invalid("permissions", 'an object of "read", "write" or "admin" by name', permissions);
  }
  const client_id = `Iv23li${String(id).padStart(14, "0")}`;
  const hook = { ...newWebhook(context, { type: "integration", id }), active: false };
  const app = { ...context.made(), id, slug, client_id, key: readPrivateKey(privateKey), permissions: grants, hook };
  appsOf(world).push(app);
  world.account(login, now);
  return {
    id,
    client_id,
    login,
    privateKey,
    install: (account, installation = {}) => seedInstallation(seeder, app, account, installation),
    setWebhook(webhook) {
      Object.assign(hook, orArgumentError(() => webhookFields(seeder, webhook))[1], { active: true });
    },
  };
}

function seedInstallation(seeder: Seeder, app: AppRecord, login: string, seed: InstallationSeed): Installation {
  const context = seeder.begin(seed, ["id", "repositories"]);
  const { world, now } = context;
  const { id = world.nextId(), repositories } = seed;
  const all = installationsOf(world);
  checkText("account", login);
  if (!/^[\w-]+$/.test(login) || all.some((other) => other.app === app && sameName(other.account.login, login))) {
    throw invalid("account", "a user or an organization that does not have the app yet", login);
  }
  checkId(id, all);
  const selected =
    repositories &&
    [repositories].flat().map((name) => {
      const repo = world.repo(`${login}/${name}`);
      if (!repo) throw invalid("repositories", `names of repositories that ${login} has`, name);
      return repo;
    });
  const account = world.account(login, now, "Organization");
  const installation = { ...context.made(), id, app, account, selected, suspension: undefined };
  all.push(installation);
  emitInstallation(context, installation, "created");
  return installationView(context, installation);
}
