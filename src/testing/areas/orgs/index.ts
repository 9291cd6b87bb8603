import type { Area } from "../../server/area.js";
import { type Context, on } from "../../server/context.js";
import { emitted, type FakeEvent } from "../events.js";
import { accountNamed } from "../users/state.js";
import { membershipsOf, ownerOf } from "./state.js";

/** Whoever makes the first repository of an organization with no members is its owner. */
function admitFounder(context: Context, { name, action }: FakeEvent): void {
  if (name !== "repository" || action !== "created") return;
  const [org, account] = [ownerOf(context), accountNamed(context, context.login)];
  if (org.type !== "Organization" || account.type !== "User" || membershipsOf(org).length > 0) return;
  membershipsOf(org).push({ ...context.made(), account, email: null, role: "admin", state: "active", isPublic: false });
}

export const orgsArea: Area = { listeners: [on(emitted, admitFounder)] };
