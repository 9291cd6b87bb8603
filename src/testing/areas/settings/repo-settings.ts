// Topics, custom properties and the switches for security.

import type {
  ReposCustomPropertiesForReposCreateOrUpdateRepositoryValuesParams,
  ReposReplaceAllTopicsParams,
} from "../../../index.js";
import { type Route, type Routes, route } from "../../server/context.js";
import { slice } from "../../server/paging.js";
import { found, invalidRequest, NO_CONTENT, ok, Refusal, validationFailed } from "../../server/reply.js";
import type { RepoState } from "../../state/repository.js";
import { slot } from "../../state/slot.js";
import { emit } from "../events.js";

const MOST_TOPICS = 20;

export const switchesOf = slot<RepoState, { alerts: boolean; fixes: boolean; reporting: boolean }>(() => ({
  alerts: false,
  fixes: false,
  reporting: false,
}));

function switching(changes: Partial<ReturnType<typeof switchesOf>>): Route {
  return route([], ({ repo }) => {
    const switches = switchesOf(repo);
    if (changes.fixes && !switches.alerts) {
      throw new Refusal(422, "Vulnerability alerts must be enabled to configure automated security fixes.");
    }
    Object.assign(switches, changes);
    return NO_CONTENT;
  });
}

export const repoSettings: Routes = {
  "repos.getAllTopics": route([], (context) => {
    const { items, headers } = slice(context, context.repo.settings.topics ?? []);
    return ok({ names: items }, headers);
  }),

  "repos.replaceAllTopics": route<ReposReplaceAllTopicsParams>(["names"], (context, params) => {
    const { settings } = context.repo;
    const names = [...new Set(params.names.map((name) => name.toLowerCase()))];
    if (names.length > MOST_TOPICS || !names.every((name) => /^[a-z\d][a-z\d-]{0,49}$/.test(name))) {
      const rule = `There can be ${MOST_TOPICS} topics, each of 50 letters, digits and hyphens at most.`;
      throw validationFailed("Repository", "topics", "invalid", rule);
    }
    const from = settings.topics ?? [];
    settings.topics = names;
    if (String(from) !== String(names))
      emit(context, "repository", "edited", () => ({ changes: { topics: { from } } }));
    return ok({ names });
  }),

  "repos.customPropertiesForReposGetRepositoryValues": route([], ({ repo }) =>
    ok(
      Object.entries(repo.settings.custom_properties ?? {}).map(([property_name, value]) => ({ property_name, value })),
    ),
  ),

  "repos.customPropertiesForReposCreateOrUpdateRepositoryValues":
    route<ReposCustomPropertiesForReposCreateOrUpdateRepositoryValuesParams>(
      ["properties"],
      ({ repo: { settings } }, { properties }) => {
        const values = new Map(Object.entries(settings.custom_properties ?? {}));
        for (const { property_name, value } of properties) {
          if (
            typeof property_name !== "string" ||
            (value !== null && ![value].flat().every((one) => typeof one === "string"))
          ) {
            throw invalidRequest(
              'A property needs a "property_name", and a "value" that is text, a list of texts or null.',
            );
          }
          if (value === null) values.delete(property_name);
          else values.set(property_name, value);
        }
        settings.custom_properties = Object.fromEntries(values);
        return NO_CONTENT;
      },
    ),

  "repos.checkVulnerabilityAlerts": route([], ({ repo }) =>
    found(switchesOf(repo).alerts && NO_CONTENT, "Vulnerability alerts are disabled."),
  ),
  "repos.enableVulnerabilityAlerts": switching({ alerts: true }),
  "repos.disableVulnerabilityAlerts": switching({ alerts: false, fixes: false }),
  "repos.checkAutomatedSecurityFixes": route([], ({ repo }) => ok({ enabled: switchesOf(repo).fixes, paused: false })),
  "repos.enableAutomatedSecurityFixes": switching({ fixes: true }),
  "repos.disableAutomatedSecurityFixes": switching({ fixes: false }),
  "repos.checkPrivateVulnerabilityReporting": route([], ({ repo }) => ok({ enabled: switchesOf(repo).reporting })),
  "repos.enablePrivateVulnerabilityReporting": switching({ reporting: true }),
  "repos.disablePrivateVulnerabilityReporting": switching({ reporting: false }),
};
