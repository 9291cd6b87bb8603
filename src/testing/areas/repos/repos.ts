import type { ReposCreateInOrgParams, ReposListContributorsParams, ReposTransferParams } from "../../../index.js";
import { history } from "../../git/history.js";
import { bytesOf, walk } from "../../git/trees.js";
import { type Routes, route } from "../../server/context.js";
import { paged } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { created, NO_CONTENT, ok, validationFailed } from "../../server/reply.js";
import { emit } from "../events.js";
import { ownAccount } from "../users/state.js";
import {
  createRepo,
  deleteRepo,
  freeRepoName,
  type NewRepo,
  owningOrganization,
  PLAIN_SETTINGS,
  teamsGiven,
  updateRepo,
} from "./changes.js";
import { repoView } from "./views.js";

const CREATION = [
  ...PLAIN_SETTINGS,
  "name",
  "private",
  "auto_init",
  "team_id",
  "gitignore_template",
  "license_template",
];

export const repos: Routes = {
  "repos.get": route([], (context) => ok(repoView(context))),

  "repos.createInOrg": route<Params & ReposCreateInOrgParams>([...CREATION, "visibility"], (context, params) =>
    created(
      repoView(context.in(createRepo(context, owningOrganization(context, String(params.org)), params as NewRepo))),
    ),
  ),

  "repos.createForAuthenticatedUser": route<Params>(CREATION, (context, params) =>
    created(repoView(context.in(createRepo(context, ownAccount(context).login, params as NewRepo)))),
  ),

  "repos.update": route<Params>(
    [...PLAIN_SETTINGS, "name", "private", "visibility", "default_branch", "archived", "security_and_analysis"],
    (context, params) => {
      updateRepo(context, params);
      return ok(repoView(context));
    },
  ),

  "repos.delete": route([], (context) => {
    deleteRepo(context);
    return NO_CONTENT;
  }),

  "repos.transfer": route<ReposTransferParams>(["new_owner", "new_name", "team_ids"], (context, params) => {
    const { repo, world } = context;
    const owner = world.accounts.get(params.new_owner.toLowerCase());
    if (!owner || owner.login === repo.owner) throw validationFailed("Repository", "new_owner", "invalid");
    const name = freeRepoName(context, owner.login, params.new_name ?? repo.settings.name, repo);
    const changes = { owner: { from: { user: context.user(repo.owner) } } };
    repo.owner = owner.login;
    repo.settings.name = name;
    world.indexName(repo);
    context.fire(teamsGiven, { ids: params.team_ids ?? [] });
    emit(context, "repository", "transferred", () => ({ changes }));
    return { status: 202, json: repoView(context) };
  }),

  "repos.listContributors": route<ReposListContributorsParams>(["anon"], (context) => {
    const head = context.repo.branch();
    if (!head) return NO_CONTENT;
    // Every commit here belongs to an account, so `anon` adds no one.
    const counts = new Map<string, number>();
    for (const { login } of history(head)) counts.set(login, (counts.get(login) ?? 0) + 1);
    return paged(
      context,
      [...counts].sort((a, b) => b[1] - a[1]),
      ([login, contributions]) => ({ ...context.user(login), contributions }),
    );
  }),

  "repos.listLanguages": route([], ({ repo }) => {
    const { language } = repo.settings;
    const head = repo.branch();
    const sizes = head ? Array.from(walk(head.tree), ([, entry]) => bytesOf(entry)?.length ?? 0) : [];
    return ok(language ? { [language]: sizes.reduce((sum, size) => sum + size, 0) } : {});
  }),
};
