import type { AppsCreateInstallationAccessTokenParams } from "../../../index.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { created, NO_CONTENT, Refusal } from "../../server/reply.js";
import { type RepoState, sameName } from "../../state/repository.js";
import { stamp } from "../../state/world.js";
import { repoSummary } from "../repos/views.js";
import { installationAt, listInstalledRepos } from "./installations.js";
import { isGranted } from "./permissions.js";
import { type InstallationRecord, installedRepos, type TokenRecord, tokenOf, tokensOf } from "./state.js";

const LIFETIME = 3_600_000;

function callingToken(context: Context): TokenRecord {
  const token = tokenOf(context);
  if (token) return token;
  const status = context.caller === undefined ? 401 : 403;
  throw new Refusal(status, "You must authenticate with an installation access token.");
}

function narrowedRepos(
  { world }: Context,
  installation: InstallationRecord,
  params: AppsCreateInstallationAccessTokenParams,
): RepoState[] | undefined {
  const all = installedRepos(world, installation);
  const asked = [
    ...(params.repositories ?? []).map((name) => all.find(({ settings }) => sameName(settings.name, name))),
    ...(params.repository_ids ?? []).map((id) => all.find(({ settings }) => settings.id === id)),
  ];
  if (asked.includes(undefined)) {
    throw new Refusal(
      422,
      "There is at least one repository that does not exist or is not accessible to the parent installation.",
    );
  }
  return asked.length > 0 ? all.filter((repo) => asked.includes(repo)) : undefined;
}

export const installationTokens: Routes = {
  "apps.createInstallationAccessToken": route<AppsCreateInstallationAccessTokenParams>(
    ["repositories", "repository_ids", "permissions"],
    (context, params) => {
      const installation = installationAt(context, params.installation_id);
      const { app, selected, suspension } = installation;
      if (suspension) throw new Refusal(403, "This installation has been suspended");
      const repos = narrowedRepos(context, installation, params);
      const asked = Object.entries(params.permissions ?? {});
      if (!asked.every(([name, level]) => isGranted(app.permissions, name, String(level)))) {
        throw new Refusal(422, "The permissions requested are not granted to this installation.");
      }
      const permissions = asked.length > 0 ? { ...Object.fromEntries(asked), metadata: "read" } : app.permissions;
      const expires_at = stamp(Date.parse(context.now) + LIFETIME);
      // Like GitHub's, it has dots and dashes, so code that takes it for a JWT fails here too.
      const token = `ghs_${app.id}_${crypto.randomUUID()}.${crypto.randomUUID()}.${crypto.randomUUID()}`;
      tokensOf(context.world).set(token, { installation, repos, permissions, expires_at, isRevoked: false });
      const repository_selection = (repos ?? selected) ? "selected" : "all";
      const repositories = repos?.map((repo) => repoSummary(context, repo));
      return created({ token, expires_at, permissions, repository_selection, repositories });
    },
  ),

  "apps.revokeInstallationAccessToken": route([], (context) => {
    callingToken(context).isRevoked = true;
    return NO_CONTENT;
  }),

  "apps.listReposAccessibleToInstallation": route([], (context) => {
    const { installation, repos } = callingToken(context);
    const all = context.world.repos.filter((repo) => context.credential?.reaches?.(repo));
    return listInstalledRepos(context, all, Boolean(repos ?? installation.selected));
  }),
};
