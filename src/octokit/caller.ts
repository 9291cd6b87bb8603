import type { Authenticator, Caller } from "../client/contracts/credential.js";
import { isRecord } from "../support/values.js";
import type { Octokit } from "./octokit.js";

/**
 * Finds out which caller an `Authorization` header of `octokit` belongs to, so that the cache can outlive the token.
 * `auth` is Octokit's option. The strategy's answer counts only if it has the same token as the header.
 */
export function callerOf(octokit: Octokit, auth: unknown, hasScope: boolean): Authenticator["identify"] {
  const { appId, installationId } = isRecord(auth) ? auth : ({} as Record<string, unknown>);
  const isInstallation = Boolean(appId && installationId);
  if (!isInstallation && !hasScope) return undefined;

  async function ask(authorization: string): Promise<Caller | undefined> {
    // An app's own routes take its JWT, and asking then would have a token made for nothing.
    if (isInstallation && !authorization.startsWith("token ")) return undefined;
    const held = await (isInstallation ? octokit.auth({ type: "installation" }) : octokit.auth());
    if (!isRecord(held) || `${held.token}`.trim() !== authorization.replace(/^(token|bearer) /i, "")) return undefined;
    // A strategy that names a client signs in as a user, who must not share a scope's entries.
    if (!isInstallation)
      return held.type === "token" && !held.clientId && !held.installationId ? { isPlainToken: true } : undefined;
    const permissions = Object.entries(held.permissions ?? {}).sort();
    const limits = [held.repositoryIds, held.repositoryNames, permissions];
    return {
      principal: JSON.stringify(["octokit", `${appId}`, `${held.installationId ?? installationId}`, ...limits]),
    };
  }

  let last: { authorization: string; caller: Promise<Caller | undefined> } | undefined;
  return (authorization) => {
    // If the strategy throws, the token shares no cache entries with any other.
    if (last?.authorization !== authorization)
      last = { authorization, caller: ask(authorization).catch(() => undefined) };
    return last.caller;
  };
}
