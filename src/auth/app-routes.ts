// Routes are recognised by their URL and not by their operation, so that this works for `client.request` too.
import type { Hosts } from "../client/contracts/hosts.js";

const ACCOUNT = "repos/[^/]+/[^/]+|(?:orgs|organizations|users|enterprises)/[^/]+|(?:repositories|user)/\\d+";
const APP_ROUTE = /* @__PURE__ */ new RegExp(`^/(?:(?:app|marketplace_listing)(?:/|$)|(?:${ACCOUNT})/installation$)`);
const SUBJECT = /* @__PURE__ */ new RegExp(`^/(${ACCOUNT})(?:/|$)`);

/** A repository or an account that an app may be installed on. */
export interface Subject {
  /** Its path in the API, such as `/repos/acme/widget`. */
  path: string;
  /** The login of the account, where the path has it. */
  owner: string | undefined;
  /** Where to look if the app is not on it. */
  otherwise?: Subject;
}

/** The path of `url` below the API or upload root. */
export function pathOf(url: string, hosts: Hosts): string {
  const roots = [hosts.api, hosts.upload].filter((root) => url.startsWith(`${root}/`));
  return roots.length === 0 ? "" : url.slice(Math.max(...roots.map((root) => root.length))).replace(/\?.*/s, "");
}

/** Which of an app's credentials GitHub takes on a path. */
export function credentialFor(path: string): "jwt" | "installation" | "client-secret" | "none" {
  if (APP_ROUTE.test(path)) return "jwt";
  if (path.startsWith("/applications/")) return "client-secret";
  return path.startsWith("/app-manifests/") ? "none" : "installation";
}

/** The repository or account that a path is about. */
export function subjectOf(path: string): Subject | undefined {
  const usual = path
    .replace(/^\/(agents\/repos|networks)\//, "/repos/")
    .replace(/^\/organizations\/(?!\d+(\/|$))/, "/orgs/");
  const found = SUBJECT.exec(usual)?.[1];
  if (found === undefined) return undefined;
  return { path: `/${found}`, owner: /^(?:repos|orgs|users)\/([^/]+)/.exec(found)?.[1]?.toLowerCase() };
}

/**
 * Whose installation a call uses. For a repository that is missing or closed to the app, that is its
 * owner's, so that GitHub's own 404 comes back whether or not the owner's was already known.
 */
export function subjectOfCall(path: string): Subject | undefined {
  const subject = subjectOf(path);
  if (!subject?.path.startsWith("/repos/")) return subject;
  // The route for users answers for organisations too.
  return { ...subject, otherwise: { path: `/users/${subject.owner}`, owner: subject.owner } };
}
