import type { Context, Routes } from "../../server/context.js";
import { validationFailed } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import type { Made, RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { emit } from "../events.js";

interface DeployKeyRecord extends Made {
  key: string;
  title: string;
  read_only: boolean;
}

const keysOf = slot<RepoState, DeployKeyRecord[]>(() => []);

function keyView({ place }: Context, { id, key, title, read_only, login, created_at }: DeployKeyRecord): object {
  return {
    id,
    key,
    title,
    read_only,
    url: `${place.api}/keys/${id}`,
    verified: true,
    enabled: true,
    added_by: login,
    last_used: null,
    created_at,
  };
}

const stored = new Stored<DeployKeyRecord>({
  resource: "PublicKey",
  items: ({ repo }) => keysOf(repo),
  key: ["key_id", "id"],
  fields: ["title", "key", "read_only"],
  make: (context) => ({ ...context.made(), key: "", title: "", read_only: false }),
  check({ world }, record) {
    const [, key, comment = ""] = /^((?:ssh|ecdsa|sk)-\S+ [A-Za-z\d+/]+=*)(?: (.*))?$/.exec(record.key.trim()) ?? [];
    if (!key)
      throw validationFailed(
        "PublicKey",
        "key",
        "custom",
        "key is invalid. You must supply a key in OpenSSH public key format",
      );
    if (world.repos.some((repo) => keysOf(repo).some((other) => other.key === key))) {
      throw validationFailed("PublicKey", "key", "custom", "key is already in use");
    }
    Object.assign(record, { key, title: record.title || comment });
  },
  view: keyView,
  changed: (context, action, record) => emit(context, "deploy_key", action, () => ({ key: keyView(context, record) })),
});

export const deployKeys: Routes = {
  "repos.listDeployKeys": stored.list(),
  "repos.getDeployKey": stored.get(),
  "repos.createDeployKey": stored.create(),
  "repos.deleteDeployKey": stored.delete(),
};
