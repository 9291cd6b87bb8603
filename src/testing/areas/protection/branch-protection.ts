import { isRecord } from "../../../support/values.js";
import { fieldsOf } from "../../server/choices.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import type { Params } from "../../server/params.js";
import { found, invalidRequest, NO_CONTENT, ok, validationFailed } from "../../server/reply.js";
import { ownerOf } from "../orgs/state.js";
import {
  type Actors,
  PROTECTION_FLAGS,
  type ProtectionRecord,
  protectionsOf,
  type RequiredCheck,
  type RequiredReviews,
} from "./state.js";
import { protectionView } from "./views.js";

const MOST_APPROVALS = 6;

function namesIn(field: string, value: unknown = []): string[] {
  if (Array.isArray(value) && value.every((name) => typeof name === "string")) return [...new Set(value)];
  throw invalidRequest(`"${field}" must be a list of strings.`);
}

function actorsFrom(context: Context, given: unknown): Actors | undefined {
  if (!isRecord(given)) return undefined;
  if (ownerOf(context).type !== "Organization") {
    throw validationFailed(
      "ProtectedBranch",
      undefined,
      "custom",
      "Only organization repositories can have users and team restrictions",
    );
  }
  return {
    users: namesIn("users", given.users),
    teams: namesIn("teams", given.teams),
    apps: namesIn("apps", given.apps),
  };
}

function checksFrom(
  { strict, contexts, checks }: Params,
  old?: ProtectionRecord["checks"],
): NonNullable<ProtectionRecord["checks"]> {
  const kept = (context: string): RequiredCheck =>
    old?.checks.find((check) => check.context === context) ?? { context, app_id: null };
  const listed = contexts === undefined ? (old?.checks ?? []) : namesIn("contexts", contexts).map(kept);
  const detailed = [checks ?? []].flat() as RequiredCheck[];
  namesIn(
    "checks",
    detailed.map((check) => check?.context),
  );
  return {
    strict: Boolean(strict ?? old?.strict),
    checks:
      checks && (detailed.length > 0 || !contexts)
        ? detailed.map(({ context, app_id }) => ({ context, app_id: Number(app_id) > 0 ? Number(app_id) : null }))
        : listed,
  };
}

function reviewsFrom(context: Context, given: Params, old?: RequiredReviews): RequiredReviews {
  const fields: Params = { ...old, ...given };
  const count = Number(fields.required_approving_review_count ?? 1);
  if (!Number.isInteger(count) || count < 0 || count > MOST_APPROVALS) {
    throw invalidRequest(`"required_approving_review_count" must be from 0 to ${MOST_APPROVALS}.`);
  }
  // An empty object turns a list off.
  const actors = (value: unknown): Actors | undefined =>
    Object.keys(value ?? {}).length > 0 ? actorsFrom(context, value) : undefined;
  return {
    dismiss_stale_reviews: Boolean(fields.dismiss_stale_reviews),
    require_code_owner_reviews: Boolean(fields.require_code_owner_reviews),
    require_last_push_approval: Boolean(fields.require_last_push_approval),
    required_approving_review_count: count,
    dismissal_restrictions: actors(fields.dismissal_restrictions),
    bypass_pull_request_allowances: actors(fields.bypass_pull_request_allowances),
  };
}

function protectionAt({ repo }: Context, { branch }: Params): ProtectionRecord {
  found(repo.branch(String(branch)), "Branch not found");
  return found(protectionsOf(repo).get(String(branch)), "Branch not protected");
}

type Change = (protection: ProtectionRecord, params: Params, context: Context) => void;

/** Makes a change, if there is one, and answers with the part of the protection at `path`. */
function part(path: string[], change?: Change, knows: string[] = []): Route {
  return route<Params>(knows, (context, params) => {
    const protection = protectionAt(context, params);
    change?.(protection, params, context);
    const view = protectionView(context, String(params.branch), protection);
    return ok(path.reduce((value, name) => found(value[name] as Params | undefined, `${name} is not enabled`), view));
  });
}

function removing(change: Change): Route {
  return route<Params>([], (context, params) => {
    change(protectionAt(context, params), params, context);
    return NO_CONTENT;
  });
}

const LIST_EDITS: Record<string, (old: string[], given: string[]) => string[]> = {
  add: (old, given) => [...old, ...given],
  set: (_, given) => given,
  remove: (old, given) => old.filter((name) => !given.includes(name)),
};

/** The routes that add to, set and remove from a list. GitHub takes the names as a bare array too. */
function listRoutes(
  suffix: string,
  path: [string, string],
  edit: (protection: ProtectionRecord, apply: (old: string[]) => string[]) => void,
): Routes {
  const [, field] = path;
  const entries = Object.entries(LIST_EDITS).map(([verb, combined]) => {
    const change: Change = (protection, params) =>
      edit(protection, (old) => namesIn(field, combined(old, namesIn(field, params[field] ?? params.data))));
    return [`repos.${verb}${suffix}`, { ...part(path, change, [field, "data"]), optional: [field] }];
  });
  return Object.fromEntries(entries);
}

function restrictionRoutes(kind: "User" | "Team" | "App"): Routes {
  const field = `${kind.toLowerCase()}s` as keyof Actors;
  return {
    [`repos.get${kind}sWithAccessToProtectedBranch`]: part(["restrictions", field]),
    ...listRoutes(`${kind}AccessRestrictions`, ["restrictions", field], ({ restrictions }, apply) => {
      if (restrictions) restrictions[field] = apply(restrictions[field]);
    }),
  };
}

const flagging =
  (name: keyof ProtectionRecord["flags"], value: boolean): Change =>
  ({ flags }) => {
    flags[name] = value;
  };

const clearing = (name: "checks" | "reviews" | "restrictions"): Route =>
  removing((protection) => {
    protection[name] = undefined;
  });

export const branchProtection: Routes = {
  "repos.getBranchProtection": part([]),

  "repos.updateBranchProtection": route<Params>(fieldsOf("repos.updateBranchProtection"), (context, params) => {
    const { required_status_checks: checks, required_pull_request_reviews: reviews } = params;
    const branch = String(params.branch);
    const all = protectionsOf(context.repo);
    found(context.repo.branch(branch), "Branch not found");
    if (isRecord(checks) && [checks.contexts, checks.checks].every((list) => Array.isArray(list) && list.length > 0)) {
      throw invalidRequest('More than one subschema in "oneOf" matched. Give "contexts" or "checks", and not both.');
    }
    const flags = Object.fromEntries(PROTECTION_FLAGS.map((name) => [name, Boolean(params[name])]));
    const protection = {
      checks: isRecord(checks) ? checksFrom(checks) : undefined,
      reviews: isRecord(reviews) ? reviewsFrom(context, reviews) : undefined,
      restrictions: actorsFrom(context, params.restrictions),
      flags: { ...flags, required_signatures: all.get(branch)?.flags.required_signatures ?? false },
    };
    all.set(branch, protection);
    return ok(protectionView(context, branch, protection));
  }),

  "repos.deleteBranchProtection": removing((_, { branch }, { repo }) => protectionsOf(repo).delete(String(branch))),

  "repos.getAdminBranchProtection": part(["enforce_admins"]),
  "repos.setAdminBranchProtection": part(["enforce_admins"], flagging("enforce_admins", true)),
  "repos.deleteAdminBranchProtection": removing(flagging("enforce_admins", false)),
  "repos.getCommitSignatureProtection": part(["required_signatures"]),
  "repos.createCommitSignatureProtection": part(["required_signatures"], flagging("required_signatures", true)),
  "repos.deleteCommitSignatureProtection": removing(flagging("required_signatures", false)),

  "repos.getPullRequestReviewProtection": part(["required_pull_request_reviews"]),
  "repos.deletePullRequestReviewProtection": clearing("reviews"),
  "repos.updatePullRequestReviewProtection": part(
    ["required_pull_request_reviews"],
    (protection, params, context) => {
      protection.reviews = reviewsFrom(context, params, protection.reviews);
    },
    fieldsOf("repos.updatePullRequestReviewProtection"),
  ),

  "repos.getStatusChecksProtection": part(["required_status_checks"]),
  "repos.removeStatusCheckProtection": clearing("checks"),
  "repos.updateStatusCheckProtection": part(
    ["required_status_checks"],
    (protection, params) => {
      protection.checks &&= checksFrom(params, protection.checks);
    },
    ["strict", "contexts", "checks"],
  ),

  "repos.getAllStatusCheckContexts": part(["required_status_checks", "contexts"]),
  ...listRoutes("StatusCheckContexts", ["required_status_checks", "contexts"], (protection, apply) => {
    const old = protection.checks;
    protection.checks = old && checksFrom({ contexts: apply(old.checks.map(({ context }) => context)) }, old);
  }),

  "repos.getAccessRestrictions": part(["restrictions"]),
  "repos.deleteAccessRestrictions": clearing("restrictions"),
  ...restrictionRoutes("User"),
  ...restrictionRoutes("Team"),
  ...restrictionRoutes("App"),
};
