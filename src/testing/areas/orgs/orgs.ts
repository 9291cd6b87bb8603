import type {
  OrgsGetParams,
  OrgsListForUserParams,
  OrgsListMembershipsForAuthenticatedUserParams,
  OrgsListParams,
} from "../../../index.js";
import { idOf } from "../../models/place.js";
import { checkChoices, fieldsOf } from "../../server/choices.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { paged, pagedById } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { ok, type Reply } from "../../server/reply.js";
import type { Account } from "../../state/world.js";
import { organizationSummary } from "../events.js";
import { accountNamed, ownAccount } from "../users/state.js";
import { isMember, membershipIn, orgAt, orgProfileOf } from "./state.js";
import { membershipView, orgView } from "./views.js";

const orgsIn = ({ world }: Context): Account[] =>
  [...world.accounts.values()].filter(({ type }) => type === "Organization");

function listOrgs(context: Context, isListed: (org: Account) => boolean | undefined): Reply {
  return paged(context, orgsIn(context).filter(isListed), ({ login }) => organizationSummary(context, login));
}

export const orgs: Routes = {
  "orgs.get": route<OrgsGetParams>([], (context, { org }) => ok(orgView(context, orgAt(context, org)))),

  "orgs.update": route<Params>(fieldsOf("orgs.update"), (context, { org, ...fields }) => {
    const account = orgAt(context, org);
    checkChoices("orgs.update", fields);
    Object.assign(orgProfileOf(account), fields, { updated_at: context.now });
    return ok(orgView(context, account));
  }),

  "orgs.list": route<OrgsListParams>(["since"], (context) =>
    pagedById(
      context,
      orgsIn(context),
      ({ login }) => idOf(login),
      ({ login }) => organizationSummary(context, login),
    ),
  ),

  "orgs.listForAuthenticatedUser": route([], (context) => {
    const user = ownAccount(context);
    return listOrgs(context, (org) => isMember(org, user));
  }),

  "orgs.listForUser": route<OrgsListForUserParams>([], (context, { username }) => {
    const user = accountNamed(context, username);
    return listOrgs(context, (org) => membershipIn(org, user)?.isPublic);
  }),

  "orgs.listMembershipsForAuthenticatedUser": route<OrgsListMembershipsForAuthenticatedUserParams>(
    ["state"],
    (context, { state }) => {
      const user = ownAccount(context);
      const all = orgsIn(context).flatMap((org) => {
        const membership = membershipIn(org, user);
        return membership && (!state || membership.state === state) ? { org, membership } : [];
      });
      return paged(context, all, ({ org, membership }) => membershipView(context, org, membership));
    },
  ),
};
