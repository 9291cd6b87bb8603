import { checkNames, invalid } from "../../../errors/arguments.js";
import { checkText } from "../../../resources/jobs/job.js";
import { fromBase64, toBase64 } from "../../../support/bytes.js";
import { newKeyPair, openSealedBox } from "../../../support/sealed-box.js";
import { idOf } from "../../models/place.js";
import type { Seeder } from "../../seeding/seeder.js";
import { inResource } from "../../server/area.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { pagedIn } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { created, found, NO_CONTENT, ok, Refusal } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import { sameName } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { checkFullName } from "../../state/world.js";
import { ownerOf } from "../orgs/state.js";
import {
  byName,
  checkScoped,
  isSharedWith,
  newScoped,
  SCOPE_FIELDS,
  type ScopedRecord,
  type ScopeHolder,
  scopedView,
  scopeOf,
  selectionRoutes,
} from "./scopes.js";
import type { SecretRef } from "./types.js";

/** One holder's secrets for one app, and the key that they are sealed with. */
interface Vault {
  secrets: ScopedRecord[];
}

const LARGEST_SECRET = 48 * 1024;
const APPS = ["actions", "dependabot", "codespaces"] as const;
type SecretsApp = (typeof APPS)[number];

const vaultsOf = slot<ScopeHolder, Record<SecretsApp, Vault>>(() => ({
  actions: { secrets: [] },
  dependabot: { secrets: [] },
  codespaces: { secrets: [] },
}));

const keyOf = slot<Vault, ReturnType<typeof newKeyPair> & { id: string }>(() => {
  const pair = newKeyPair();
  return { ...pair, id: String(idOf(toBase64(pair.publicKey))) };
});

function opened(vault: Vault, { encrypted_value, key_id }: Params): string {
  const key = keyOf(vault);
  if (key_id !== key.id) throw new Refusal(400, `Bad request - the key ${key_id} is not the latest version available`);
  let bytes: Uint8Array;
  try {
    bytes = openSealedBox(key, fromBase64(String(encrypted_value)));
  } catch {
    throw new Refusal(422, "Bad request - validation failed due to an improperly encrypted secret");
  }
  if (bytes.length > LARGEST_SECRET) throw new Refusal(422, "Value is too large.");
  return new TextDecoder().decode(bytes);
}

function routesFor(app: SecretsApp): Routes {
  const vaultAt = (context: Context, params: Params): Vault => vaultsOf(scopeOf(context, params))[app];
  const view = (context: Context, secret: ScopedRecord, params: Params): object =>
    scopedView(context, secret, params, `${app}/secrets`);
  const stored = new Stored<ScopedRecord>({
    resource: "Secret",
    items: (context, params) => vaultAt(context, params).secrets,
    key: ["secret_name", "name"],
    fields: ["value", ...SCOPE_FIELDS],
    make: (context, { secret_name }) => newScoped(context, secret_name),
    check: (_, secret) => checkScoped(secret),
    view,
  });

  const getKey = route<Params>([], (context, params) => {
    const { id, publicKey } = keyOf(vaultAt(context, params));
    return ok({ key_id: id, key: toBase64(publicKey) });
  });

  const put = route<Params>(["encrypted_value", "key_id", ...SCOPE_FIELDS], (context, params) => {
    const old = stored.find(context, params);
    const value = old && params.encrypted_value === undefined ? old.value : opened(vaultAt(context, params), params);
    stored.save(context, { ...params, value }, old);
    return old ? NO_CONTENT : created({});
  });

  const scopes = app === "actions" ? ["Repo", "Org", "Environment"] : ["Repo", "Org"];
  const perScope = scopes.map((scope) => ({
    [`get${scope}PublicKey`]: getKey,
    [`list${scope}Secrets`]: stored.list({ envelope: "secrets", select: byName }),
    [`get${scope}Secret`]: stored.get(),
    [`createOrUpdate${scope}Secret`]: put,
    [`delete${scope}Secret`]: stored.delete(),
  }));
  return inResource(
    app,
    Object.assign(
      selectionRoutes("Secret", (context, params) => stored.find(context, params)),
      ...perScope,
    ),
  );
}

export const secrets: Routes = {
  ...Object.assign({}, ...APPS.map(routesFor)),

  "actions.listRepoOrganizationSecrets": route([], (context) => {
    const shared = vaultsOf(ownerOf(context)).actions.secrets.filter((secret) => isSharedWith(context.repo, secret));
    return pagedIn("secrets", context, byName(shared), (secret) => scopedView(context, secret, {}, "actions/secrets"));
  }),
};

export function readSecret(seeder: Seeder, ref: SecretRef): string | undefined {
  checkNames(ref, ["repo", "org", "environment_name", "app", "name"], "field of a secret");
  const { name, app = "actions" } = ref;
  checkText("name", name);
  if (!APPS.includes(app)) throw invalid("app", APPS.join(", "), app);
  const context = seeder.begin({}, []);
  const scope = "org" in ref ? context : context.in(found(context.world.repo(checkFullName(ref.repo))));
  return vaultsOf(scopeOf(scope, { ...ref }))[app].secrets.find((secret) => sameName(secret.name, name))?.value;
}
