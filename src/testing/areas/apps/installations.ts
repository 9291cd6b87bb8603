import type {
  AppsAddRepoToInstallationForAuthenticatedUserParams,
  AppsDeleteInstallationParams,
  AppsListInstallationReposForAuthenticatedUserParams,
  AppsListInstallationsParams,
  AppsSuspendInstallationParams,
  OrgsListAppInstallationsParams,
} from "../../../index.js";
import { type Context, type Route, type Routes, route, timeParam } from "../../server/context.js";
import { isVersion2026 } from "../../server/encode.js";
import { paged, pagedIn } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { found, NO_CONTENT, ok, Refusal, type Reply } from "../../server/reply.js";
import { type RepoState, remove, sameName } from "../../state/repository.js";
import { isMember, orgAt } from "../orgs/state.js";
import { listedRepoView } from "../repos/views.js";
import { ownAccount } from "../users/state.js";
import { emitInstallation, emitSelection } from "./events.js";
import { callingApp, covers, type InstallationRecord, installationsOf, installedRepos } from "./state.js";
import { installationView } from "./views.js";

function ownInstallations(context: Context): InstallationRecord[] {
  const app = callingApp(context);
  return installationsOf(context.world).filter((installation) => installation.app === app);
}

export function installationAt(context: Context, installation_id: number): InstallationRecord {
  return found(ownInstallations(context).find(({ id }) => id === installation_id));
}

function finding(isWanted: (installation: InstallationRecord, params: Params, context: Context) => boolean): Route {
  return route<Params>([], (context, params) =>
    ok(installationView(context, found(ownInstallations(context).find((one) => isWanted(one, params, context))))),
  );
}

function suspending(isSuspended: boolean): Route {
  return route<AppsSuspendInstallationParams>([], (context, { installation_id }) => {
    const installation = installationAt(context, installation_id);
    if (Boolean(installation.suspension) === isSuspended) return NO_CONTENT;
    installation.suspension = isSuspended ? { at: context.now, by: context.login } : undefined;
    installation.updated_at = context.now;
    emitInstallation(context, installation, isSuspended ? "suspend" : "unsuspend");
    return NO_CONTENT;
  });
}

/** Those on the caller's account and organizations. */
function usersInstallations(context: Context): InstallationRecord[] {
  const user = ownAccount(context);
  return installationsOf(context.world).filter(({ account }) => account === user || isMember(account, user));
}

function usersInstallationAt(context: Context, installation_id: number): InstallationRecord {
  return found(usersInstallations(context).find(({ id }) => id === installation_id));
}

function selecting(action: "added" | "removed"): Route {
  return route<AppsAddRepoToInstallationForAuthenticatedUserParams>(
    [],
    (context, { installation_id, repository_id }) => {
      const installation = usersInstallationAt(context, installation_id);
      const { account, selected } = installation;
      const repo = found(
        context.world.repos.find(({ owner, settings }) => settings.id === repository_id && owner === account.login),
      );
      if (covers(installation, repo) === (action === "added")) return NO_CONTENT;
      if (!selected || (action === "removed" && selected.length === 1)) {
        throw new Refusal(
          422,
          "A repository cannot be removed from an installation that has all of them, or no other.",
        );
      }
      if (action === "added") selected.push(repo);
      else remove(selected, repo);
      installation.updated_at = context.now;
      emitSelection(context, installation, action, repo);
      return NO_CONTENT;
    },
  );
}

export function listInstalledRepos(context: Context, all: RepoState[], isSelection: boolean): Reply {
  const reply = pagedIn("repositories", context, all, (repo) => listedRepoView(context.in(repo)));
  return { ...reply, json: { ...(reply.json as object), repository_selection: isSelection ? "selected" : "all" } };
}

export const installations: Routes = {
  "apps.listInstallations": route<AppsListInstallationsParams>(["since", "outdated"], (context, params) => {
    const since = timeParam("since", params.since) ?? "";
    // An app's permissions never change here, so no installation is outdated.
    const all = ownInstallations(context).filter(
      ({ updated_at }) => updated_at >= since && String(params.outdated) !== "true",
    );
    return paged(context, all, (installation) => installationView(context, installation));
  }),

  "apps.getInstallation": finding(({ id }, { installation_id }) => id === installation_id),
  "apps.getRepoInstallation": finding((installation, _, { repo }) => covers(installation, repo)),
  "apps.getUserInstallation": finding(({ account }, { username }) => sameName(account.login, String(username))),
  "apps.getOrgInstallation": finding(({ account }, { org }, context) => account === orgAt(context, org)),
  "apps.suspendInstallation": suspending(true),
  "apps.unsuspendInstallation": suspending(false),

  "apps.deleteInstallation": route<AppsDeleteInstallationParams>([], (context, { installation_id }) => {
    const installation = installationAt(context, installation_id);
    remove(installationsOf(context.world), installation);
    emitInstallation(context, installation, "deleted");
    return isVersion2026(context) ? { status: 202 } : NO_CONTENT;
  }),

  "apps.listInstallationsForAuthenticatedUser": route([], (context) =>
    pagedIn("installations", context, usersInstallations(context), (one) => installationView(context, one)),
  ),

  "apps.listInstallationReposForAuthenticatedUser": route<AppsListInstallationReposForAuthenticatedUserParams>(
    [],
    (context, { installation_id }) => {
      const installation = usersInstallationAt(context, installation_id);
      return listInstalledRepos(context, installedRepos(context.world, installation), Boolean(installation.selected));
    },
  ),

  "apps.addRepoToInstallationForAuthenticatedUser": selecting("added"),
  "apps.removeRepoFromInstallationForAuthenticatedUser": selecting("removed"),

  "orgs.listAppInstallations": route<OrgsListAppInstallationsParams>([], (context, { org }) => {
    const owner = orgAt(context, org);
    const all = installationsOf(context.world).filter(({ account }) => account === owner);
    return pagedIn("installations", context, all, (one) => installationView(context, one));
  }),
};
