import type {
  ReposCreateInOrgParams,
  ReposListForAuthenticatedUserParams,
  ReposListForOrgParams,
  ReposListForUserParams,
  ReposUpdateParams,
} from "../../../index.js";
import { utf8 } from "../../../support/bytes.js";
import { entryOf } from "../../git/objects.js";
import { fill } from "../../models/place.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { orderOf, type Sorts, sorted } from "../../server/order.js";
import { paged } from "../../server/paging.js";
import {
  checkChoice,
  created,
  found,
  NO_CONTENT,
  ok,
  Refusal,
  type Reply,
  Unsupported,
  validationFailed,
} from "../../server/reply.js";
import { RepoState, remove, sameName } from "../../state/repository.js";
import { moveRef } from "../git/changes.js";
import { accountNamed, ownAccount } from "../users/users.js";
import { repoView } from "./views.js";

const SETTINGS = [
  "name",
  "description",
  "homepage",
  "private",
  "has_issues",
  "has_projects",
  "has_wiki",
  "is_template",
  "allow_squash_merge",
  "allow_merge_commit",
  "allow_rebase_merge",
  "delete_branch_on_merge",
] as const;

const REPO_SORTS: Sorts<RepoState> = {
  created: ({ settings }) => settings.created_at,
  updated: ({ settings }) => settings.updated_at,
  pushed: ({ settings }) => settings.pushed_at,
  full_name: ({ fullName }) => fullName.toLowerCase(),
};

type NewRepo = Pick<ReposCreateInOrgParams, (typeof SETTINGS)[number] | "visibility" | "auto_init">;

export function createRepo(context: Context, owner: string, { auto_init, ...fields }: NewRepo): RepoState {
  const { world, now } = context;
  const name = freeName(context, owner, fields.name);
  const repo = new RepoState(owner, {
    ...fields,
    ...visibilityOf(fields),
    name,
    id: world.nextId(),
    default_branch: "main",
    created_at: now,
    updated_at: now,
    pushed_at: now,
  });
  world.repos.push(repo);
  if (auto_init) {
    const { git } = repo;
    const tree = git.tree(undefined, [{ path: "README.md", after: entryOf(git.blob(utf8(`# ${name}\n`))) }]);
    moveRef(context.in(repo), "heads/main", git.commit([], tree, context.authorship("Initial commit")));
  }
  return repo;
}

function visibilityOf(fields: { private?: boolean | undefined; visibility?: string | undefined }): {
  private: boolean;
  visibility: string;
} {
  const { visibility = fields.private ? "private" : "public" } = fields;
  checkChoice("visibility", visibility, ["public", "private", "internal"]);
  return { private: visibility !== "public", visibility };
}

/** The name as GitHub stores it. */
function freeName({ world }: Context, owner: string, wanted: string, self?: RepoState): string {
  const name = wanted.replace(/[^\w.-]+/g, "-");
  const refuse = (message: string): Refusal =>
    new Refusal(422, self ? "Validation Failed" : "Repository creation failed.", [
      { resource: "Repository", code: "custom", field: "name", message },
    ]);
  if (/^\.{0,2}$/.test(name)) throw refuse("name is invalid");
  if ((world.repo(`${owner}/${name}`) ?? self) !== self) throw refuse("name already exists on this account");
  return name;
}

function list(
  context: Context,
  owner: string | undefined,
  params: { type?: string | undefined; sort: string; direction?: string | undefined },
): Reply {
  const { type = "all", sort, direction = sort === "full_name" ? "asc" : "desc" } = params;
  if (!["all", "public", "private"].includes(type)) throw new Unsupported(`repositories of the type "${type}"`);
  const repos = context.visibleRepos.filter(
    (repo) => sameName(repo.owner, owner ?? repo.owner) && type !== (repo.settings.private ? "public" : "private"),
  );
  const order = orderOf(REPO_SORTS, sort, direction, ({ settings }) => settings.id);
  return paged(context, sorted(repos, order), (repo) => repoView(context.in(repo)));
}

function organization(context: Context, login: string): string {
  const account = accountNamed(context, login);
  return found(account.type === "Organization" && account.login);
}

export const repos: Routes = {
  "repos.get": route([], (context) => ok(repoView(context))),

  "repos.createInOrg": route<ReposCreateInOrgParams>(
    [...SETTINGS, "visibility", "auto_init"],
    (context, { org, ...fields }) => {
      context.world.account(org, context.now, "Organization");
      return created(repoView(context.in(createRepo(context, organization(context, org), fields))));
    },
  ),

  "repos.createForAuthenticatedUser": route<NewRepo>([...SETTINGS, "auto_init"], (context, fields) =>
    created(repoView(context.in(createRepo(context, ownAccount(context).login, fields)))),
  ),

  "repos.update": route<ReposUpdateParams>(
    [...SETTINGS, "visibility", "default_branch", "archived"],
    (context, fields) => {
      const { repo, world } = context;
      if (fields.default_branch !== undefined && !repo.branch(fields.default_branch)) {
        throw validationFailed(
          "Repository",
          "default_branch",
          "invalid",
          `The branch ${fields.default_branch} was not found.`,
        );
      }
      const name = freeName(context, repo.owner, fields.name ?? repo.settings.name, repo);
      const visibility = (fields.visibility ?? fields.private) !== undefined && visibilityOf(fields);
      world.moved.set(repo.fullName.toLowerCase(), repo);
      const { security_and_analysis, ...settings } = fields;
      fill(repo.settings, { ...settings, ...visibility, name, updated_at: context.now });
      return ok(repoView(context));
    },
  ),

  "repos.delete": route([], ({ repo, world }) => {
    remove(world.repos, repo);
    for (const [name, moved] of world.moved) if (moved === repo) world.moved.delete(name);
    return NO_CONTENT;
  }),

  "repos.listForOrg": route<ReposListForOrgParams>(
    ["type", "sort", "direction"],
    (context, { org, sort = "created", ...rest }) => list(context, organization(context, org), { ...rest, sort }),
  ),

  "repos.listForUser": route<ReposListForUserParams>(
    ["sort", "direction"],
    (context, { username, sort = "full_name", direction }) =>
      list(context, accountNamed(context, username).login, { type: "public", sort, direction }),
  ),

  "repos.listForAuthenticatedUser": route<ReposListForAuthenticatedUserParams>(
    ["visibility", "sort", "direction"],
    (context, { visibility, sort = "full_name", direction }) => {
      ownAccount(context);
      return list(context, undefined, { type: visibility, sort, direction });
    },
  ),
};
