// What an installation's token may do. GitHub's description does not say which permission an operation needs, so it
// is told from the path.

import { credentialFor } from "../../../auth/app-routes.js";
import type { CatalogEntry } from "../../../resources/catalog-entry.js";
import { peel } from "../../git/objects.js";
import { entryAt } from "../../git/trees.js";
import type { Context } from "../../server/context.js";
import { Refusal } from "../../server/reply.js";
import { ENTRIES } from "../../server/router.js";
import { WORKFLOWS_FOLDER } from "../actions/workflow-files.js";
import type { RefMove } from "../git/push-events.js";
import { type Grants, tokenOf } from "./state.js";

/** By what follows the repository or the organization. The first that fits counts, and any of its names will do. */
const NEEDS: Record<"repos" | "orgs", [path: RegExp, ...names: string[]][]> = {
  repos: [
    [/^(commits\/[^/]+\/)?check-/, "checks"],
    [/^(commits\/[^/]+\/)?status/, "statuses"],
    [/^(pulls\/[^/]+\/merge$|branches\/[^/]+\/rename)/, "contents"],
    [/^(commits\/[^/]+\/)?pulls/, "pull_requests"],
    [/^issues$/, "issues"],
    [/^(issues|labels|milestones|assignees)/, "issues", "pull_requests"],
    [
      /^branches\/[^/]+\/protection|^(keys|autolinks|invitations|transfer|actions\/permissions|.*vulnerability|automated-)/,
      "administration",
    ],
    [/^(contents|readme|git|commits|compare|branches|merge|releases|dispatches|zipball|tarball)/, "contents"],
    [/^deployments|^actions\/.*\/deployment_protection_rule$/, "deployments"],
    [/^environments\/[^/]+\/(secrets|variables)/, "environments"],
    [/^actions\/(organization-)?secrets/, "secrets"],
    [/^actions\/(organization-)?variables/, "actions_variables"],
    [/^dependabot\/secrets/, "dependabot_secrets"],
    [/^codespaces\/secrets/, "codespaces_secrets"],
    [/^actions/, "actions"],
    [/^hooks/, "repository_hooks"],
  ],
  orgs: [
    [/^(members|teams|invitations|outside_collaborators)/, "members"],
    [/^hooks/, "organization_hooks"],
    [/^actions\/secrets/, "organization_secrets"],
    [/^actions\/variables/, "organization_actions_variables"],
    [/^dependabot\/secrets/, "organization_dependabot_secrets"],
    [/^codespaces\/secrets/, "organization_codespaces_secrets"],
    [/^repos$/, "administration"],
    [/^(rulesets|installations)/, "organization_administration"],
  ],
};

/** What anyone may read of a public repository. */
const PUBLIC = ["checks", "statuses", "contents", "pull_requests", "issues", "deployments", "actions"];
const LEVELS = ["read", "write", "admin"];

export function everyPermission(): Grants {
  const names = Object.values(NEEDS).flatMap((needs) => needs.flatMap(([, ...some]) => some));
  return Object.fromEntries([...names, "workflows"].map((name) => [name, "write"]));
}

export function isGranted(grants: Grants, name: string, level: string): boolean {
  return LEVELS.includes(level) && LEVELS.indexOf(String(grants[name])) >= LEVELS.indexOf(level);
}

export function checkPermissions(context: Context, { name, isWrite }: { name: string; isWrite: boolean }): void {
  const { credential, target } = context;
  const token = tokenOf(context);
  if (credential?.kind !== "app" && !token) return;
  const path = (ENTRIES.get(name) as CatalogEntry).route.replace(/^\w+ /, "");
  if (!token) {
    const isAppRoute = credentialFor(path) === "jwt" || name === "apps.getBySlug";
    if (!isAppRoute || !/^bearer /i.test(context.headers.get("authorization") ?? ""))
      throw new Refusal(401, "Bad credentials");
    return;
  }
  const [, kind, rest = ""] = /^\/(repos|orgs)\/(?:\{owner\}\/\{repo\}|\{org\})(?:\/(.*))?$/.exec(path) ?? [];
  // A repository that the token cannot see is a 404, which the route gives.
  if (!kind || (kind === "repos" && !(target && context.canSee(target)))) return;
  const [, ...listed] = NEEDS[kind as "repos" | "orgs"].find(([pattern]) => pattern.test(rest)) ?? [];
  if (!isWrite && (listed.length === 0 || name === "repos.listForOrg")) return;
  if (!isWrite && target && !target.settings.private && listed.some((one) => PUBLIC.includes(one))) return;
  const needed = listed.length > 0 ? listed : otherWrites(kind, rest);
  const isReached = target ? credential?.reaches?.(target) : true;
  if (isReached && needed.some((one) => isGranted(token.permissions, one, isWrite ? "write" : "read"))) return;
  throw new Refusal(403, "Resource not accessible by integration");
}

/** The permissions for a write whose reads need none. */
function otherWrites(kind: string, rest: string): string[] {
  if (kind === "orgs") return ["organization_administration"];
  return rest.startsWith("comments") ? ["contents"] : ["administration"];
}

/** Only a token that may write workflows can push some that neither the ref nor the default branch has. */
export function checkWorkflowPush(context: Context, { before, after }: RefMove): void {
  const token = tokenOf(context);
  if (!token || !after || isGranted(token.permissions, "workflows", "write")) return;
  const [pushed, ...known] = [peel(after), context.repo.branch(), ...(before ? [peel(before)] : [])].map(
    (commit) => entryAt(commit?.tree, WORKFLOWS_FOLDER)?.sha,
  );
  if (known.includes(pushed)) return;
  throw new Refusal(
    403,
    "refusing to allow a GitHub App to create or update a workflow without `workflows` permission",
  );
}
