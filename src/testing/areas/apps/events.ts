// The events that apps get.

import type { CheckRun } from "../../../index.js";
import { identity } from "../../models/place.js";
import type { Context } from "../../server/context.js";
import type { RepoState } from "../../state/repository.js";
import { checkAppsOf } from "../checks/state.js";
import { type FakeEvent, isForOwnApp } from "../events.js";
import { outboxOf } from "../webhooks/outbox.js";
import { isSubscribed } from "../webhooks/state.js";
import { isGranted } from "./permissions.js";
import { appsOf, botOf, covers, type InstallationRecord, installationsOf, installedRepos } from "./state.js";
import { installationView } from "./views.js";

export function emitInstallation(context: Context, installation: InstallationRecord, action: string): void {
  const repositories = installedRepos(context.world, installation).map(repoReference);
  sendToApp(context, installation, "installation", { action, repositories });
}

export function emitSelection(
  context: Context,
  installation: InstallationRecord,
  action: "added" | "removed",
  repo: RepoState,
): void {
  sendToApp(context, installation, "installation_repositories", {
    action,
    repository_selection: installation.selected ? "selected" : "all",
    repositories_added: [],
    repositories_removed: [],
    [`repositories_${action}`]: [repoReference(repo)],
    requester: null,
  });
}

function repoReference({ settings, fullName }: RepoState): object {
  return { ...identity("R", settings.id), name: settings.name, full_name: fullName, private: settings.private };
}

/** An app gets the events about its installations without subscribing. */
function sendToApp(context: Context, installation: InstallationRecord, event: string, fields: object): void {
  const { hook } = installation.app;
  if (!hook.active) return;
  const payload = {
    ...fields,
    installation: installationView(context, installation),
    sender: context.user(context.login),
  };
  outboxOf(context.world).send(hook, event, payload);
}

export function deliverToApps(context: Context, event: FakeEvent): void {
  const { name, action, repo, owner } = event;
  for (const installation of installationsOf(context.world)) {
    const { id, app, account, suspension } = installation;
    if (suspension || !(repo ? covers(installation, repo) : account.login === owner)) continue;
    if (repo && name === "repository" && action === "created") emitSelection(context, installation, "added", repo);
    if (!isSubscribed(app.hook, name)) continue;
    const payload = event.payload();
    if (isForOwnApp(event) && (payload[name] as CheckRun).app?.id !== app.id) continue;
    outboxOf(context.world).send(app.hook, name, { ...payload, installation: identity("II", id) }, event.guid);
  }
}

/** An app that may write checks gets a suite for each push. */
export function enrolCheckApps({ world, repo }: Context): void {
  for (const app of appsOf(world)) {
    const isEnrolled = installationsOf(world).some((one) => one.app === app && !one.suspension && covers(one, repo));
    if (isEnrolled && isGranted(app.permissions, "checks", "write")) checkAppsOf(repo).add(botOf(app));
    else checkAppsOf(repo).delete(botOf(app));
  }
}
