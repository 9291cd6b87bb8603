// Recognises an app's JWT, and the tokens of its installations.

import { toBase64Url, utf8 } from "../../../support/bytes.js";
import { Refusal } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { stamp, type World } from "../../state/world.js";
import { type AppCredential, type AppRecord, appsOf, botOf, covers, installationsOf, tokensOf } from "./state.js";

const RS256 = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
const JWT = /^(eyJ[\w-]*)\.([\w-]+)\.([\w-]*)$/;
const LONGEST_LIFE_SECONDS = 600;

const signingKeyOf = slot<AppRecord, Promise<CryptoKey>>(({ key }) =>
  crypto.subtle.importKey("pkcs8", key, RS256, false, ["sign"]),
);

const undecodable = (): Refusal => new Refusal(401, "A JSON web token could not be decoded");

function decoded(part: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(atob(part.replaceAll("-", "+").replaceAll("_", "/"))) };
  } catch {
    throw undecodable();
  }
}

async function appOfJwt(world: World, [, header = "", claims = "", signature]: RegExpExecArray): Promise<AppRecord> {
  const { iss, iat, exp } = decoded(claims);
  if (decoded(header).alg !== "RS256") throw undecodable();
  const app = appsOf(world).find(({ id, client_id }) => String(id) === String(iss) || client_id === iss);
  if (!app) throw new Refusal(404, "Integration not found");
  // RS256 has one right signature for a text, so signing again checks it without a public key.
  const right = await crypto.subtle.sign(RS256, await signingKeyOf(app), utf8(`${header}.${claims}`));
  if (toBase64Url(new Uint8Array(right)) !== signature) throw undecodable();
  const now = Date.now() / 1000;
  // Clients match these three texts to tell that their clock is wrong.
  if (!Number.isInteger(iat) || Number(iat) > now + 1) {
    throw new Refusal(
      401,
      "'Issued at' claim ('iat') must be an Integer representing the time that the assertion was issued",
    );
  }
  if (typeof exp !== "number" || exp <= now) {
    throw new Refusal(
      401,
      "'Expiration time' claim ('exp') must be a numeric value representing the future time at which the assertion expires",
    );
  }
  if (exp > now + LONGEST_LIFE_SECONDS + 1)
    throw new Refusal(401, "'Expiration time' claim ('exp') is too far in the future");
  return app;
}

/** In a fake with no app, a JWT is a token like any other, so that stubs can stand in for an app. */
export async function identifyApp(text: string, world: World): Promise<AppCredential | undefined> {
  if (appsOf(world).length === 0) return undefined;
  const jwt = JWT.exec(text);
  if (jwt) {
    const app = await appOfJwt(world, jwt);
    return { kind: "app", login: botOf(app), app };
  }
  const token = tokensOf(world).get(text);
  if (!token) return undefined;
  const { installation, repos } = token;
  if (token.isRevoked || token.expires_at <= stamp() || !installationsOf(world).includes(installation)) {
    throw new Refusal(401, "Bad credentials");
  }
  if (installation.suspension) throw new Refusal(403, "This installation has been suspended");
  const reaches = (repo: RepoState): boolean => covers(installation, repo) && (repos?.includes(repo) ?? true);
  return { kind: "installation", login: botOf(installation.app), installationId: installation.id, token, reaches };
}
