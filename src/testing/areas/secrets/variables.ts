import { utf8 } from "../../../support/bytes.js";
import { inResource } from "../../server/area.js";
import { type Context, type Route, type Routes, route } from "../../server/context.js";
import { pagedIn, pagingOf } from "../../server/paging.js";
import type { Params } from "../../server/params.js";
import { Refusal } from "../../server/reply.js";
import { Stored } from "../../server/stored.js";
import { slot } from "../../state/slot.js";
import { ownerOf } from "../orgs/state.js";
import {
  byName,
  checkScoped,
  isSharedWith,
  newScoped,
  SCOPE_FIELDS,
  type ScopedRecord,
  type ScopeHolder,
  scopedView,
  scopeOf,
  selectionRoutes,
} from "./scopes.js";

const LARGEST_VARIABLE = 48 * 1024;

const variablesOf = slot<ScopeHolder, ScopedRecord[]>(() => []);

function variableView(context: Context, variable: ScopedRecord, params: Params): object {
  return { ...scopedView(context, variable, params, "actions/variables"), value: variable.value };
}

const stored = new Stored<ScopedRecord>({
  resource: "Variable",
  items: (context, params) => variablesOf(scopeOf(context, params)),
  key: ["name", "name"],
  fields: ["name", "new_name", "value", ...SCOPE_FIELDS],
  unique: "name",
  taken: () => new Refusal(409, "Already exists - Variable already exists"),
  make: (context, { name }) => newScoped(context, name),
  check(_, variable) {
    checkScoped(variable);
    if (variable.value === "") throw new Refusal(422, "Variable value cannot be empty.");
    if (utf8(variable.value).length > LARGEST_VARIABLE) throw new Refusal(422, "Value is too large.");
  },
  view: variableView,
});

/** Unlike other lists, these have 10 items a page, and 30 at most. */
function listing(variablesIn: (context: Context, params: Params) => ScopedRecord[]): Route {
  return route<Params>([], (context, params) => {
    const url = new URL(context.url);
    url.searchParams.set("per_page", String(Math.min(pagingOf(context, 10).size, 30)));
    return pagedIn("variables", { url }, byName(variablesIn(context, params)), (variable) =>
      variableView(context, variable, params),
    );
  });
}

const perScope = ["Repo", "Org", "Environment"].map((scope) => ({
  [`list${scope}Variables`]: listing((context, params) => variablesOf(scopeOf(context, params))),
  [`get${scope}Variable`]: stored.get(),
  [`create${scope}Variable`]: stored.create({ isSilent: true }),
  [`update${scope}Variable`]: stored.update({ isSilent: true }),
  [`delete${scope}Variable`]: stored.delete(),
}));

export const variables: Routes = inResource("actions", {
  ...Object.assign({}, ...perScope),
  ...selectionRoutes("Variable", (context, params) => stored.find(context, params)),
  listRepoOrganizationVariables: listing((context) =>
    variablesOf(ownerOf(context)).filter((one) => isSharedWith(context.repo, one)),
  ),
});
