import type {
  ChecksCreateSuiteParams,
  ChecksGetSuiteParams,
  ChecksListSuitesForRefParams,
  ChecksSetSuitesPreferencesParams,
} from "../../../index.js";
import { type Context, type Routes, route } from "../../server/context.js";
import { pagedIn } from "../../server/paging.js";
import { created, found, invalidRequest, ok } from "../../server/reply.js";
import { appIdOf } from "../apps/state.js";
import { commitAt } from "../git/commits.js";
import { repoView } from "../repos/views.js";
import { addSuite, emitSuite, findSuite, requeue } from "./changes.js";
import { currentRunsIn, type SuiteRecord, suitePreferencesOf, suitesOf } from "./state.js";
import { suiteView } from "./views.js";

export function suiteAt({ repo }: Context, id: number): SuiteRecord {
  return found(suitesOf(repo).find((suite) => suite.id === id));
}

export const checkSuites: Routes = {
  "checks.createSuite": route<ChecksCreateSuiteParams>(["head_sha"], (context, { head_sha }) => {
    const { sha } = commitAt(context, head_sha);
    const existing = findSuite(context, sha, context.login);
    return existing ? ok(suiteView(context, existing)) : created(suiteView(context, addSuite(context, sha)));
  }),

  "checks.getSuite": route<ChecksGetSuiteParams>([], (context, { check_suite_id }) =>
    ok(suiteView(context, suiteAt(context, check_suite_id))),
  ),

  "checks.listSuitesForRef": route<ChecksListSuitesForRefParams>(
    ["app_id", "check_name"],
    (context, { ref, app_id, check_name }) => {
      const { repo } = context;
      const { sha } = commitAt(context, ref);
      const matching = suitesOf(repo).filter(
        (suite) =>
          suite.head_sha === sha &&
          (!app_id || app_id === appIdOf(context.world, suite.login)) &&
          (!check_name || currentRunsIn(suite).some(({ name }) => name === check_name)),
      );
      return pagedIn("check_suites", context, matching.reverse(), (suite) => suiteView(context, suite));
    },
  ),

  "checks.rerequestSuite": route<ChecksGetSuiteParams>([], (context, { check_suite_id }) => {
    const suite = suiteAt(context, check_suite_id);
    requeue(context, suite);
    emitSuite(context, "rerequested", suite);
    return created({});
  }),

  "checks.setSuitesPreferences": route<ChecksSetSuitesPreferencesParams>(
    ["auto_trigger_checks"],
    (context, { auto_trigger_checks = [] }) => {
      if (
        auto_trigger_checks.some((entry) => typeof entry?.app_id !== "number" || typeof entry.setting !== "boolean")
      ) {
        throw invalidRequest('"app_id" and "setting" must both be supplied.');
      }
      const preferences = suitePreferencesOf(context.repo);
      for (const { app_id, setting } of auto_trigger_checks) preferences.set(app_id, setting);
      const all = Array.from(preferences, ([app_id, setting]) => ({ app_id, setting }));
      return ok({ preferences: { auto_trigger_checks: all }, repository: repoView(context) });
    },
  ),
};
